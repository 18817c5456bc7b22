# yaml-language-server: $schema=../schemas/platform.schema.json
# The priors from which a calibration starts, for an example flying-wing airframe. No real aircraft was measured.
# Put in your own mass, size and channels to rehearse a flight with `vdmcal simulate`.
version: 1
name: starter-flying-wing
airframe:
  layout: flying-wing
  mass_kg: 2
  wing_span_m: 1.4
  wing_area_m2: 0.38
  mean_chord_m: 0.27
  propeller_diameter_m: 0.25
actuators: # from pulse widths in microseconds
  propeller: { channels: { throttle: 1.2 }, shift: -1200 }
  aileron: { channels: { left_elevon: 0.00125, right_elevon: -0.00125 }, shift: 0 }
  elevator: { channels: { left_elevon: 0.00125, right_elevon: 0.00125 }, shift: -3.75 }
coefficients:
  CFT1: { value: 0.1, sigma: 0.08 }
  CFT2: { value: -0.15, sigma: 0.35 }
  CFT3: { value: -1.2, sigma: 0.4 }
  CFx1: { value: -0.04, sigma: 0.03 }
  CFx_alpha: { value: -0.1, sigma: 0.2 }
  CFx_alpha2: { value: -1.52, sigma: 0.914 }
  CFx_beta2: { value: -0.4, sigma: 1 }
  CFy_beta: { value: -0.2, sigma: 0.15 }
  CFz1: { value: -0.07, sigma: 0.12 }
  CFz_alpha: { value: -4.3, sigma: 1.08 }
  CFz_q: { value: -3, sigma: 3 }
  CFz_elevator: { value: 0.2, sigma: 0.2 }
  CMx_beta: { value: -0.06, sigma: 0.05 }
  CMx_p: { value: -0.411, sigma: 0.144 }
  CMx_r: { value: 0.08, sigma: 0.08 }
  CMx_aileron: { value: 0.07, sigma: 0.06 }
  CMy1: { value: 0.01, sigma: 0.04 }
  CMy_alpha: { value: -0.4, sigma: 0.3 }
  CMy_q: { value: -2, sigma: 2 }
  CMy_elevator: { value: 0.15, sigma: 0.13 }
  CMz_beta: { value: 0.035, sigma: 0.03 }
  CMz_p: { value: 0, sigma: 0.06 }
  CMz_r: { value: -0.035, sigma: 0.04 }
  CMz_aileron: { value: 0, sigma: 0.012 }
