# yaml-language-server: $schema=../schemas/platform.schema.json
# The aircraft that is simulated in M. Khaghani, "Vehicle Dynamic Model Based Navigation for Small UAVs"
# (Swiss Geodetic Commission, vol. 101). Table numbers are that thesis's. What it does not give is marked "assumed".
version: 1
name: thesis-nominal
airframe: # Table 4.1
  layout: conventional
  mass_kg: 2.7
  wing_span_m: 1.63
  wing_area_m2: 0.3439
  mean_chord_m: 0.225
  propeller_diameter_m: 0.362
  inertia_kgm2: { xx: 0.12, yy: 0.13, zz: 0.23, xz: 0 } # assumed
  inertia_is_guess: true
coefficients: # Table 4.6. Without a sigma, each is uncertain by 10%, as in the thesis.
  CFT1: { value: 0.0842 }
  CFT2: { value: -0.136 }
  CFT3: { value: -0.928 }
  CFx1: { value: -0.0212 }
  CFx_alpha: { value: -0.0266 }
  CFx_alpha2: { value: -1.55 }
  CFx_beta2: { value: -0.401 }
  CFy_beta: { value: -0.379 }
  CFz1: { value: 0.0129 }
  CFz_alpha: { value: -3.25 }
  CMx_beta: { value: -0.013 }
  CMx_p: { value: -0.192 }
  CMx_r: { value: 0.0361 }
  CMx_aileron: { value: 0.0679 }
  CMy1: { value: 0.0208 }
  CMy_alpha: { value: -0.0903 }
  CMy_q: { value: -9.83 }
  CMy_elevator: { value: 0.545 }
  CMz_beta: { value: 0.0867 }
  CMz_r: { value: -0.214 }
  CMz_rudder: { value: 0.0534 }
actuators: # Table 4.5, from pulse widths in microseconds. The lags are the defaults.
  propeller: { channels: { throttle: 1.15 }, shift: -1240 }
  aileron: { channels: { aileron: -3.2e-3 }, shift: 4.87 }
  elevator: { channels: { elevator: 3.02e-3 }, shift: -4.63 }
  rudder: { channels: { rudder: 3.31e-3 }, shift: -4.94 }
sensors: # All are assumed to sit at the centre of mass.
  imu: # Table 4.2: the typical bias, and the GMWM figures
    accelerometer:
      white_mps2_per_sqrt_hz: [6.57e-4, 6.57e-4, 6.57e-4] # 67 µg/√Hz
      bias_sigma_mps2: 0.0294 # 3 mg
      random_walk_mps2_per_sqrt_s: 1.0e-6 # none in the table
      markov_sigma_mps2: 1.47e-3 # 0.15 mg
      markov_time_s: 200
    gyro:
      white_radps_per_sqrt_hz: [8.73e-5, 8.73e-5, 8.73e-5] # 0.005 °/s/√Hz
      bias_sigma_radps: 3.49e-3 # 720 °/h
      random_walk_radps_per_sqrt_s: 1.0e-7 # none in the table
      markov_sigma_radps: 1.5e-4 # 31 °/h
      markov_time_s: 200
  gnss: # Table 4.3, stand-alone; the vertical velocity's figure is assumed
    sigma_horizontal_m: 1
    sigma_vertical_m: 3
    sigma_velocity_horizontal_mps: 0.04
    sigma_velocity_vertical_mps: 0.05
  baro: { noise_sigma_m: 0.5, markov_sigma_m: 0, scale_sigma: 0.03, bias_drift_m_per_sqrt_s: 0.001 } # section 4.2.2
  # Table 4.4. The drift is the rate at which its slower Gauss-Markov error starts to grow.
  airspeed: { noise_sigma_mps: 0.99, bias_sigma_mps: 2, bias_drift_mps_per_sqrt_s: 0.018 }
process_noise:
  # Over 400 s, drift and gusts together vary as Table 5.3's mean wind does: 0.14 m/s on each horizontal axis,
  # and 0.045 m/s vertically. That they share this equally, and the times, are assumed.
  wind_drift_horizontal_mps_per_sqrt_s: 0.012
  wind_drift_vertical_mps_per_sqrt_s: 0.004
  gust_horizontal_mps: 0.1
  gust_vertical_mps: 0.032
  gust_time_s: 10
  gust_roll_off_s: 0.5
  # The thesis simulates its model without error, so these are next to nothing.
  force_mps2: [0.002, 0.002, 0.002]
  moment_radps2: [0.005, 0.005, 0.005]
  moment_white_radps2_per_sqrt_hz: [0.002, 0.002, 0.002]
  surface_jitter_s: 0.0001
states:
  gnss_lever_arm: fixed
  actuator_lag: fixed
  imu_gauss_markov: estimate
