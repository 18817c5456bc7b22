# yaml-language-server: $schema=../schemas/calibration.schema.json
# The demo: two simulated flights of an invented survey aeroplane. This is all that its owner would know.
# To calibrate your own aircraft, copy this file and point `log` at your logs, or use `vdmcal init`.
version: 1
name: demo
airframe:
  layout: conventional
  mass_kg: 3.1
  wing_span_m: 1.8
  wing_area_m2: 0.42
  mean_chord_m: 0.24
  propeller_diameter_m: 0.3
  inertia_kgm2: { xx: 0.19, yy: 0.22, zz: 0.39, xz: 0 }
sensors: # forward, right and down from the centre of mass, by tape measure
  imu: { lever_arm_m: [0.08, 0, 0.02] }
  gnss: { lever_arm_m: [-0.25, 0, -0.06] }
actuators: # weight × channel + shift: rad/s for the propeller, -1 to 1 for a surface
  propeller: { channels: { throttle: 1.1 }, shift: -1100 }
  aileron: { channels: { aileron: 0.0025 }, shift: -3.75 }
  elevator: { channels: { elevator: -0.0025 }, shift: 3.75 }
  rudder: { channels: { rudder: 0.0025 }, shift: -3.75 }
flights:
  - { name: calibration, role: calibration, log: builtin:calibration }
  - { name: evaluation, role: evaluation, log: builtin:evaluation }
