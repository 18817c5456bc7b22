# yaml-language-server: $schema=../schemas/platform.schema.json
# The priors from which a calibration starts, for an example conventional airframe. No real aircraft was measured.
# Put in your own mass, size and channels to rehearse a flight with `vdmcal simulate`.
version: 1
name: starter-conventional
airframe:
  layout: conventional
  mass_kg: 2.5
  wing_span_m: 1.6
  wing_area_m2: 0.36
  mean_chord_m: 0.225
  propeller_diameter_m: 0.28
actuators: # from pulse widths in microseconds
  propeller: { channels: { throttle: 1.2 }, shift: -1200 }
  aileron: { channels: { aileron: 0.0025 }, shift: -3.75 }
  elevator: { channels: { elevator: 0.0025 }, shift: -3.75 }
  rudder: { channels: { rudder: 0.0025 }, shift: -3.75 }
coefficients:
  CFT1: { value: 0.1, sigma: 0.08 }
  CFT2: { value: -0.15, sigma: 0.35 }
  CFT3: { value: -1.2, sigma: 0.4 }
  CFx1: { value: -0.04, sigma: 0.03 }
  CFx_alpha: { value: -0.1, sigma: 0.2 }
  CFx_alpha2: { value: -1.35, sigma: 0.811 }
  CFx_beta2: { value: -0.4, sigma: 1 }
  CFy_beta: { value: -0.4, sigma: 0.25 }
  CFz1: { value: -0.2, sigma: 0.2 }
  CFz_alpha: { value: -4.76, sigma: 1.19 }
  CMx_beta: { value: -0.05, sigma: 0.05 }
  CMx_p: { value: -0.479, sigma: 0.168 }
  CMx_r: { value: 0.08, sigma: 0.08 }
  CMx_aileron: { value: 0.07, sigma: 0.06 }
  CMy1: { value: 0, sigma: 0.08 }
  CMy_alpha: { value: -0.7, sigma: 0.5 }
  CMy_q: { value: -12, sigma: 7 }
  CMy_elevator: { value: 0.45, sigma: 0.35 }
  CMz_beta: { value: 0.07, sigma: 0.045 }
  CMz_r: { value: -0.12, sigma: 0.08 }
  CMz_rudder: { value: 0.03, sigma: 0.025 }
