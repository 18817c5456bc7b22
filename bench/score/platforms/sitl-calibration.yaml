version: 1
name: sitl-calibration
airframe:
  layout: conventional
  mass_kg: 2
  wing_span_m: 1.88
  wing_area_m2: 0.45
  mean_chord_m: 0.239
  propeller_diameter_m: 0.285
  inertia_kgm2: {xx: 0.139, yy: 0.159, zz: 0.28, xz: 0}
  inertia_is_guess: true
coefficients:
  CFT1: {value: 0.250898, sigma: 0.0122821, status: identified}
  CFT2: {value: -0.351093, sigma: 0.0625063, status: weak}
  CFT3: {value: -1.38002, sigma: 0.255239, status: weak}
  CFT_stopped: {value: -0.287902, sigma: 0.238839, status: prior}
  CFT_onset: {value: 4.59663, sigma: 0.614067, status: identified}
  CFx1: {value: -0.0948748, sigma: 0.00948807, status: identified}
  CFx_alpha: {value: -0.312853, sigma: 0.0232211, status: identified}
  CFx_alpha2: {value: -1.72224, sigma: 0.197887, status: identified}
  CFx_beta2: {value: -0.532436, sigma: 0.0823426, status: identified}
  CFx_rudder2: {value: 0.0237457, sigma: 0.00507825, status: weak}
  CFy_beta: {value: -0.816788, sigma: 0.0592917, status: identified}
  CFy_rudder: {value: -0.144026, sigma: 0.0133867, status: identified}
  CFz1: {value: -0.515874, sigma: 0.058449, status: identified}
  CFz_alpha: {value: -6.3941, sigma: 0.84256, status: weak}
  CFz_q: {value: -2.84739, sigma: 4.07655, status: prior}
  CMx_beta: {value: -0.0164479, sigma: 0.00134382, status: identified}
  CMx_p: {value: -0.110885, sigma: 0.0125601, status: identified}
  CMx_r: {value: 0.0202394, sigma: 0.00470295, status: identified}
  CMx_aileron: {value: 0.0210307, sigma: 0.00259673, status: identified}
  CMx_rudder: {value: -0.0037745, sigma: 0.000345898, status: identified}
  CMy1: {value: -0.0417436, sigma: 0.00610707, status: identified}
  CMy_alpha: {value: -0.75064, sigma: 0.109558, status: identified}
  CMy_q: {value: -3.35684, sigma: 0.542163, status: identified}
  CMy_elevator: {value: 0.117103, sigma: 0.00929473, status: identified}
  CMz_beta: {value: 0.0854526, sigma: 0.00620202, status: identified}
  CMz_p: {value: 0.00654648, sigma: 0.00340756, status: identified}
  CMz_r: {value: -0.270262, sigma: 0.0124521, status: identified}
  CMz_rudder: {value: 0.0238348, sigma: 0.00180832, status: identified}
actuators:
  propeller:
    channels: {servo3: 1.3}
    shift: -1300
    time_constant_s: 0.136549
    delay_s: 0.000676326
    curve: {exponent: 0.9593, pivot_radps: 821.314}
  aileron:
    channels: {servo1: 0.0025}
    shift: -3.75
    time_constant_s: 0.116496
    delay_s: 0.000676326
  elevator:
    channels: {servo2: 0.0025}
    shift: -3.75
    time_constant_s: 0.139814
    delay_s: 0.000676326
  rudder:
    channels: {servo4: 0.0025}
    shift: -3.75
    time_constant_s: 0.139814
    delay_s: 0.000676326
sensors:
  imu:
    lever_arm_m: [0, 0, 0]
    lever_arm_sigma_m: [0.1, 0.05, 0.05]
    boresight_deg: [0, 0, 0]
    accelerometer:
      white_mps2_per_sqrt_hz: [0.00680577, 0.00741055, 0.0136115]
      motion_share_per_sqrt_hz: 0.000186421
      bias_sigma_mps2: 0.2
      random_walk_mps2_per_sqrt_s: 0.000232184
      markov_sigma_mps2: 0.005
      markov_time_s: 200
      scale_matrix:
        - [1, 0, 0]
        - [0, 1, 0]
        - [0, 0, 1]
    gyro:
      white_radps_per_sqrt_hz: [0.000256136, 0.000282841, 0.000249041]
      motion_share_per_sqrt_hz: 0.000192652
      bias_sigma_radps: 0.015
      random_walk_radps_per_sqrt_s: 0.0000321615
      markov_sigma_radps: 0.0003
      markov_time_s: 200
      scale_matrix:
        - [1, 0, 0]
        - [0, 1, 0]
        - [0, 0, 1]
  gnss:
    lever_arm_m: [0.0180785, 0.00318129, -0.00645596]
    lever_arm_sigma_m: [0.0129555, 0.00545506, 0.00445253]
    delay_s: 0.0635331
    velocity_lag_s: -0.000561707
    sigma_horizontal_m: 0.742262
    sigma_vertical_m: 1.17671
    sigma_velocity_horizontal_mps: 0.0588924
    sigma_velocity_vertical_mps: 0.0693738
    load_sigma_mps_per_g2: 0.00837169
  baro:
    use: true
    lever_arm_m: [0, 0, 0]
    lever_arm_sigma_m: [0.02, 0.02, 0.02]
    scale: 1
    scale_sigma: 0.05
    bias_m: 0
    bias_sigma_m: 1000
    bias_drift_m_per_sqrt_s: 0.0175065
    noise_sigma_m: 0.108416
    markov_sigma_m: 0.0396925
    markov_time_s: 2
  airspeed:
    use: true
    lever_arm_m: [0, 0, 0]
    lever_arm_sigma_m: [0.02, 0.02, 0.02]
    scale: 0.966066
    scale_sigma: 0.00576463
    bias_mps: 0
    bias_sigma_mps: 2
    bias_drift_mps_per_sqrt_s: 0.0144607
    noise_sigma_mps: 0.0731687
    boresight_deg: [0, 0]
  mag:
    use: true
    delay_s: 0.0524689
    soft_iron:
      - [0.999075, -0.000444194, -0.000458684]
      - [-0.000715384, 0.999552, -0.000759633]
      - [0.000128598, -0.000156094, 1.00137]
    offset_ut: [-0.0312752, -0.0718964, 0.0166437]
    offset_sigma_ut: 3
    motor_channel: battery_a
    motor_range: [0, 47.2218]
    motor_exponent: 0.981988
    motor_field_ut: [0.0137045, 0.0422493, -0.000217849]
    noise_sigma_ut: 0.1
    jitter_s: 0.003
    markov_sigma_ut: 0.2
    markov_time_s: 5.79054
process_noise:
  wind_drift_horizontal_mps_per_sqrt_s: 0.0111842
  wind_drift_vertical_mps_per_sqrt_s: 0.00998101
  vertical_wind_time_s: 30
  slow_gust_mps: 0.0985176
  slow_gust_time_s: 53.3386
  wind_shear_per_s: 0.01
  gust_horizontal_mps: 0.304218
  gust_vertical_mps: 0.298243
  gust_time_s: 8
  gust_roll_off_s: 0.0834063
  fast_gust_horizontal_mps: 0.0341966
  fast_gust_vertical_mps: 0.0668616
  gust_gradient_share: [0.0100768, 0]
  force_mps2: [0.15264, 0.02, 0.0485464]
  force_time_s: 2
  force_time_factors: [30, 1, 1]
  moment_radps2: [0.220863, 0.153806, 0.156987]
  moment_time_s: 0.02
  moment_time_factors: [0.25, 1, 0.541346]
  moment_gust_correlation: [-0.0260463, -0.075341, 0.035837]
  moment_coupling: {yaw_per_roll: 0.4, roll_per_yaw: -0.318539, side_per_yaw_m: 0.00905229, down_per_pitch_m: 0.361329}
  moment_white_radps2_per_sqrt_hz: [0.0155803, 0.0196227, 0.0171547]
  surface_jitter_s: 0.00701819
  propeller_jitter_s: 0.00434947
  reference_speed_mps: 23.1654
  speed_exponents: [0, 2]
states:
  actuator_lag: estimate
  actuator_scale: fixed
  actuator_shift: fixed
  imu_random_walk: estimate
  imu_gauss_markov: off
  baro_bias: estimate
  baro_scale: estimate
  airspeed_bias: estimate
  airspeed_scale: estimate
  imu_lever_arm: fixed
  gnss_lever_arm: estimate
  baro_lever_arm: fixed
  airspeed_lever_arm: fixed
  imu_boresight: fixed
  airspeed_boresight: fixed
coefficient_mode: fixed
density_ratio: 1.00165
envelope:
  airspeed_mps: {mean: 22.4376, sigma: 5.7912, min: 7.87839, max: 38.9063}
  alpha_rad: {mean: -0.047931, sigma: 0.0276594, min: -0.107754, max: 0.107337}
  beta_rad: {mean: 0.00270033, sigma: 0.01719, min: -0.0894742, max: 0.0864714}
  roll_rate_radps: {mean: -0.00130254, sigma: 0.252832, min: -1.96045, max: 1.98566}
  pitch_rate_radps: {mean: 0.0383548, sigma: 0.150747, min: -1.10611, max: 1.1075}
  yaw_rate_radps: {mean: 0.0256983, sigma: 0.103401, min: -0.421351, max: 0.441531}
  propeller_radps: {mean: 657.478, sigma: 344.506, min: 0, max: 1275.93}
  aileron: {mean: 0.00137096, sigma: 0.0576882, min: -0.384269, max: 0.490117}
  elevator: {mean: 0.0557096, sigma: 0.183036, min: -0.524764, max: 1}
  rudder: {mean: 0.0011994, sigma: 0.0468244, min: -0.329965, max: 0.329937}
  air_density_kgpm3: {mean: 1.13274, sigma: 0.0133931, min: 1.1101, max: 1.15656}
correlation:
  names: [CFT1, CFT2, CFT3, CFT_stopped, CFT_onset, CFx1, CFx_alpha, CFx_alpha2, CFx_beta2, CFx_rudder2, CFy_beta, CFy_rudder, CFz1, CFz_alpha, CFz_q, CMx_beta, CMx_p, CMx_r, CMx_aileron, CMx_rudder, CMy1, CMy_alpha, CMy_q, CMy_elevator, CMz_beta, CMz_p, CMz_r, CMz_rudder]
  matrix:
    - [1, -0.729, 0.257, -0.137, -0.003, 0.235, -0.137, -0.169, 0.103, -0.09, 0.481, 0.455, 0.506, 0.449, -0.443, 0.393, 0.388, 0.218, -0.446, 0.316, 0.491, 0.458, -0.091, -0.474, -0.464, -0.028, 0.213, -0.453]
    - [-0.729, 1, -0.375, 0.193, 0.025, -0.317, 0.099, 0.154, -0.126, 0.101, -0.498, -0.477, -0.523, -0.459, 0.441, -0.43, -0.438, -0.228, 0.491, -0.348, -0.496, -0.456, 0.081, 0.483, 0.485, 0.035, -0.239, 0.476]
    - [0.257, -0.375, 1, 0.823, -0.003, -0.678, -0.024, -0.037, 0.111, -0.05, 0.373, 0.227, 0.246, 0.231, -0.196, 0.207, 0.204, 0.095, -0.229, 0.17, 0.23, 0.213, -0.035, -0.231, -0.234, -0.019, 0.131, -0.23]
    - [-0.137, 0.193, 0.823, 1, -0.005, -0.948, 0.026, 0.054, 0.022, 0.02, 0.038, -0.099, -0.109, -0.081, 0.089, -0.09, -0.089, -0.045, 0.1, -0.073, -0.103, -0.094, 0.018, 0.098, 0.1, 0.011, -0.049, 0.098]
    - [-0.003, 0.025, -0.003, -0.005, 1, -0.038, -0.044, -0.017, 0.003, 0.011, -0.019, -0.017, -0.026, -0.024, 0.001, -0.014, -0.001, 0.012, 0.003, -0.014, -0.021, -0.019, 0.008, 0.028, 0.023, 0.011, -0.031, 0.022]
    - [0.235, -0.317, -0.678, -0.948, -0.038, 1, 0.04, -0.053, 0.022, -0.071, 0.191, 0.298, 0.315, 0.272, -0.251, 0.27, 0.252, 0.11, -0.287, 0.224, 0.292, 0.279, -0.057, -0.305, -0.31, -0.019, 0.183, -0.304]
    - [-0.137, 0.099, -0.024, 0.026, -0.044, 0.04, 1, 0.837, -0.083, 0.01, -0.159, -0.145, -0.236, -0.222, 0.182, -0.106, -0.018, -0.01, 0.041, -0.093, -0.264, -0.251, 0.01, 0.094, 0.155, 0.089, -0.041, 0.138]
    - [-0.169, 0.154, -0.037, 0.054, -0.017, -0.053, 0.837, 1, 0.054, 0.046, -0.192, -0.183, -0.205, -0.251, 0.222, -0.136, -0.078, -0.044, 0.109, -0.115, -0.21, -0.273, -0.019, 0.146, 0.188, 0.001, -0.078, 0.179]
    - [0.103, -0.126, 0.111, 0.022, 0.003, 0.022, -0.083, 0.054, 1, -0.319, 0.271, 0.221, 0.218, 0.19, -0.161, 0.239, 0.169, 0.078, -0.185, 0.187, 0.213, 0.191, -0.045, -0.186, -0.255, -0.063, 0.091, -0.225]
    - [-0.09, 0.101, -0.05, 0.02, 0.011, -0.071, 0.01, 0.046, -0.319, 1, -0.185, -0.248, -0.153, -0.143, 0.117, -0.155, -0.118, -0.045, 0.135, -0.187, -0.145, -0.139, 0.025, 0.149, 0.178, -0.011, -0.101, 0.225]
    - [0.481, -0.498, 0.373, 0.038, -0.019, 0.191, -0.159, -0.192, 0.271, -0.185, 1, 0.908, 0.816, 0.718, -0.643, 0.8, 0.551, 0.174, -0.629, 0.681, 0.78, 0.704, -0.165, -0.709, -0.936, -0.263, 0.515, -0.879]
    - [0.455, -0.477, 0.227, -0.099, -0.017, 0.298, -0.145, -0.183, 0.221, -0.248, 0.908, 1, 0.74, 0.653, -0.588, 0.752, 0.499, 0.082, -0.576, 0.749, 0.708, 0.646, -0.143, -0.655, -0.881, -0.172, 0.599, -0.933]
    - [0.506, -0.523, 0.246, -0.109, -0.026, 0.315, -0.236, -0.205, 0.218, -0.153, 0.816, 0.74, 1, 0.896, -0.724, 0.652, 0.534, 0.235, -0.621, 0.54, 0.976, 0.865, -0.409, -0.726, -0.78, -0.176, 0.408, -0.746]
    - [0.449, -0.459, 0.231, -0.081, -0.024, 0.272, -0.222, -0.251, 0.19, -0.143, 0.718, 0.653, 0.896, 1, -0.669, 0.571, 0.467, 0.201, -0.546, 0.476, 0.875, 0.945, -0.4, -0.68, -0.685, -0.102, 0.372, -0.659]
    - [-0.443, 0.441, -0.196, 0.089, 0.001, -0.251, 0.182, 0.222, -0.161, 0.117, -0.643, -0.588, -0.724, -0.669, 1, -0.508, -0.423, -0.208, 0.494, -0.418, -0.702, -0.65, 0.52, 0.408, 0.614, 0.083, -0.298, 0.588]
    - [0.393, -0.43, 0.207, -0.09, -0.014, 0.27, -0.106, -0.136, 0.239, -0.155, 0.8, 0.752, 0.652, 0.571, -0.508, 1, 0.555, -0.117, -0.604, 0.9, 0.618, 0.558, -0.119, -0.581, -0.784, -0.223, 0.442, -0.744]
    - [0.388, -0.438, 0.204, -0.089, -0.001, 0.252, -0.018, -0.078, 0.169, -0.118, 0.551, 0.499, 0.534, 0.467, -0.423, 0.555, 1, 0.601, -0.98, 0.366, 0.471, 0.429, -0.057, -0.497, -0.496, -0.105, 0.256, -0.481]
    - [0.218, -0.228, 0.095, -0.045, 0.012, 0.11, -0.01, -0.044, 0.078, -0.045, 0.174, 0.082, 0.235, 0.201, -0.208, -0.117, 0.601, 1, -0.579, -0.345, 0.196, 0.174, -0.036, -0.201, -0.127, -0.005, -0.22, -0.082]
    - [-0.446, 0.491, -0.229, 0.1, 0.003, -0.287, 0.041, 0.109, -0.185, 0.135, -0.629, -0.576, -0.621, -0.546, 0.494, -0.604, -0.98, -0.579, 1, -0.422, -0.557, -0.51, 0.078, 0.575, 0.573, 0.084, -0.301, 0.562]
    - [0.316, -0.348, 0.17, -0.073, -0.014, 0.224, -0.093, -0.115, 0.187, -0.187, 0.681, 0.749, 0.54, 0.476, -0.418, 0.9, 0.366, -0.345, -0.422, 1, 0.518, 0.472, -0.093, -0.492, -0.685, -0.134, 0.48, -0.73]
    - [0.491, -0.496, 0.23, -0.103, -0.021, 0.292, -0.264, -0.21, 0.213, -0.145, 0.78, 0.708, 0.976, 0.875, -0.702, 0.618, 0.471, 0.196, -0.557, 0.518, 1, 0.901, -0.405, -0.754, -0.748, -0.178, 0.386, -0.714]
    - [0.458, -0.456, 0.213, -0.094, -0.019, 0.279, -0.251, -0.273, 0.191, -0.139, 0.704, 0.646, 0.865, 0.945, -0.65, 0.558, 0.429, 0.174, -0.51, 0.472, 0.901, 1, -0.347, -0.763, -0.677, -0.086, 0.367, -0.653]
    - [-0.091, 0.081, -0.035, 0.018, 0.008, -0.057, 0.01, -0.019, -0.045, 0.025, -0.165, -0.143, -0.409, -0.4, 0.52, -0.119, -0.057, -0.036, 0.078, -0.093, -0.405, -0.347, 1, -0.09, 0.158, 0.039, -0.049, 0.138]
    - [-0.474, 0.483, -0.231, 0.098, 0.028, -0.305, 0.094, 0.146, -0.186, 0.149, -0.709, -0.655, -0.726, -0.68, 0.408, -0.581, -0.497, -0.201, 0.575, -0.492, -0.754, -0.763, -0.09, 1, 0.681, 0.074, -0.39, 0.668]
    - [-0.464, 0.485, -0.234, 0.1, 0.023, -0.31, 0.155, 0.188, -0.255, 0.178, -0.936, -0.881, -0.78, -0.685, 0.614, -0.784, -0.496, -0.127, 0.573, -0.685, -0.748, -0.677, 0.158, 0.681, 1, 0.271, -0.644, 0.95]
    - [-0.028, 0.035, -0.019, 0.011, 0.011, -0.019, 0.089, 0.001, -0.063, -0.011, -0.263, -0.172, -0.176, -0.102, 0.083, -0.223, -0.105, -0.005, 0.084, -0.134, -0.178, -0.086, 0.039, 0.074, 0.271, 1, -0.089, 0.165]
    - [0.213, -0.239, 0.131, -0.049, -0.031, 0.183, -0.041, -0.078, 0.091, -0.101, 0.515, 0.599, 0.408, 0.372, -0.298, 0.442, 0.256, -0.22, -0.301, 0.48, 0.386, 0.367, -0.049, -0.39, -0.644, -0.089, 1, -0.709]
    - [-0.453, 0.476, -0.23, 0.098, 0.022, -0.304, 0.138, 0.179, -0.225, 0.225, -0.879, -0.933, -0.746, -0.659, 0.588, -0.744, -0.481, -0.082, 0.562, -0.73, -0.714, -0.653, 0.138, 0.668, 0.95, 0.165, -0.709, 1]
provenance:
  program_version: 0.1.0
  simulated_flights: []
  autopilot:
    system: ardupilot
    version: 4.7.0
    gnss_latency_s: 0.12
    airspeed_setting: 2
    compass:
      matrix:
        - [1, 0, 0]
        - [0, 1, 0]
        - [0, 0, 1]
      offset_ut: [0.5, 1.3, -1.8]
    level_pitch_rad: 0
    propeller_range_radps: [0, 1300]
    supply_v: 12.1854
    instances: {imu: 0, gnss: 0, airspeed: 0}
    flown_values: {AIRSPEED_CRUISE: 22, TRIM_THROTTLE: 60, PTCH_TRIM_DEG: 0, GPS1_POS_X: 0, GPS1_POS_Y: 0, GPS1_POS_Z: 0, GPS1_DELAY_MS: 0, INS_POS1_X: 0, INS_POS1_Y: 0, INS_POS1_Z: 0, INS_POS2_X: 0, INS_POS2_Y: 0, INS_POS2_Z: 0, INS_POS3_X: 0, INS_POS3_Y: 0, INS_POS3_Z: 0, ARSPD_RATIO: 2}
  inputs:
    - {file: sitl-calibration.yaml, sha256: b53aae1152dd03fdf99415ce057a65a11cd5fd850bc2c9491abe779fb27676f4}
    - {file: calibration.bin.gz, sha256: 37de0bbb91ca46ded0265c52615829cf21f06b8fdc4a8e0473adaafeb9b51709}
