version: 1
name: sitl-stock-calibration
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
  CFT1: {value: 0.610637, sigma: 0.0262857, status: identified}
  CFT2: {value: -0.033605, sigma: 0.0902145, status: weak}
  CFT3: {value: -0.89956, sigma: 0.301034, status: prior}
  CFT_stopped: {value: -0.749678, sigma: 0.301754, status: prior}
  CFT_onset: {value: 3.99055, sigma: 3.00038, status: prior}
  CFx1: {value: -0.0769765, sigma: 0.0114443, status: identified}
  CFx_alpha: {value: -0.388759, sigma: 0.120173, status: weak}
  CFx_alpha2: {value: -2.69107, sigma: 0.757696, status: prior}
  CFx_beta2: {value: -0.191365, sigma: 0.31128, status: weak}
  CFy_beta: {value: -0.849121, sigma: 0.0755209, status: identified}
  CFy_rudder: {value: -0.149285, sigma: 0.0174152, status: identified}
  CFz1: {value: -0.474919, sigma: 0.0451527, status: identified}
  CFz_alpha: {value: -6.05198, sigma: 0.670482, status: weak}
  CFz_q: {value: -6.03718, sigma: 4.19677, status: prior}
  CMx_beta: {value: -0.0175175, sigma: 0.00186319, status: identified}
  CMx_p: {value: -0.130223, sigma: 0.00852436, status: identified}
  CMx_r: {value: 0.0175122, sigma: 0.00383918, status: identified}
  CMx_aileron: {value: 0.025488, sigma: 0.00194286, status: identified}
  CMx_rudder: {value: -0.0041403, sigma: 0.000530825, status: identified}
  CMy1: {value: -0.035992, sigma: 0.00638653, status: identified}
  CMy_alpha: {value: -0.69807, sigma: 0.107008, status: weak}
  CMy_q: {value: -3.52764, sigma: 0.583285, status: identified}
  CMy_elevator: {value: 0.116106, sigma: 0.0104869, status: identified}
  CMz_beta: {value: 0.0805425, sigma: 0.00550679, status: identified}
  CMz_r: {value: -0.256238, sigma: 0.013132, status: identified}
  CMz_rudder: {value: 0.023188, sigma: 0.00168914, status: identified}
actuators:
  propeller:
    channels: {esc3_rpm: 0.1047}
    shift: 0
    time_constant_s: 0.001
    delay_s: -0.00203755
    curve: {exponent: 0.488377, pivot_radps: 348.137}
  aileron:
    channels: {servo1: 0.0025}
    shift: -3.75
    time_constant_s: 0.140558
    delay_s: -0.00203755
  elevator:
    channels: {servo2: 0.0025}
    shift: -3.75
    time_constant_s: 0.140558
    delay_s: -0.00203755
  rudder:
    channels: {servo4: 0.0025}
    shift: -3.75
    time_constant_s: 0.140558
    delay_s: -0.00203755
sensors:
  imu:
    lever_arm_m: [0, 0, 0]
    lever_arm_sigma_m: [0.1, 0.05, 0.05]
    boresight_deg: [0, 0, 0]
    accelerometer:
      white_mps2_per_sqrt_hz: [0.0230543, 0.0308448, 0.0461086]
      motion_share_per_sqrt_hz: 0.00034388
      bias_sigma_mps2: 0.2
      random_walk_mps2_per_sqrt_s: 0.000126771
      markov_sigma_mps2: 0.005
      markov_time_s: 200
      scale_matrix:
        - [1, 0, 0]
        - [0, 1, 0]
        - [0, 0, 1]
    gyro:
      white_radps_per_sqrt_hz: [0.000377299, 0.000754597, 0.000424828]
      motion_share_per_sqrt_hz: 0.0000769984
      bias_sigma_radps: 0.015
      random_walk_radps_per_sqrt_s: 0.0000338535
      markov_sigma_radps: 0.0003
      markov_time_s: 200
      scale_matrix:
        - [1, 0, 0]
        - [0, 1, 0]
        - [0, 0, 1]
  gnss:
    lever_arm_m: [0.375916, -0.0209577, -0.0651432]
    lever_arm_sigma_m: [0.0164863, 0.00955756, 0.00515309]
    delay_s: -0.0347361
    velocity_lag_s: 0.0028455
    sigma_horizontal_m: 0.711109
    sigma_vertical_m: 1.17886
    sigma_velocity_horizontal_mps: 0.0550041
    sigma_velocity_vertical_mps: 0.121364
    load_sigma_mps_per_g2: 0.0930609
  baro:
    use: true
    lever_arm_m: [0, 0, 0]
    lever_arm_sigma_m: [0.02, 0.02, 0.02]
    scale: 1
    scale_sigma: 0.05
    bias_m: 0
    bias_sigma_m: 1000
    bias_drift_m_per_sqrt_s: 0.0146763
    noise_sigma_m: 0.109293
    markov_sigma_m: 0.0636382
    markov_time_s: 2
  airspeed:
    use: true
    lever_arm_m: [0, 0, 0]
    lever_arm_sigma_m: [0.02, 0.02, 0.02]
    scale: 0.982636
    scale_sigma: 0.00599099
    bias_mps: 0
    bias_sigma_mps: 2
    bias_drift_mps_per_sqrt_s: 0.0055103
    noise_sigma_mps: 0.148111
    boresight_deg: [0, 0]
  mag:
    use: true
    delay_s: 0.0514453
    soft_iron:
      - [0.998002, 0.000978979, 0.00233637]
      - [-0.00108123, 1.00046, -0.000480642]
      - [-0.000247817, -0.000357943, 1.00153]
    offset_ut: [0.0574528, -0.0330508, 0.000929752]
    offset_sigma_ut: 3
    motor_channel: esc3_rpm
    motor_range: [0, 6999.96]
    motor_exponent: 2.00735
    motor_field_ut: [-0.0312104, 0.0415414, -0.0107337]
    noise_sigma_ut: 0.1
    jitter_s: 0.003
    markov_sigma_ut: 0.2
    markov_time_s: 10.6679
process_noise:
  wind_drift_horizontal_mps_per_sqrt_s: 0.0056215
  wind_drift_vertical_mps_per_sqrt_s: 0.00316252
  vertical_wind_time_s: 30
  slow_gust_mps: 0.07
  slow_gust_time_s: 56.4374
  wind_shear_per_s: 0.01
  gust_horizontal_mps: 0.149353
  gust_vertical_mps: 0.0980546
  gust_time_s: 8
  gust_roll_off_s: 0.0691993
  fast_gust_horizontal_mps: 0.0151278
  fast_gust_vertical_mps: 0.187956
  gust_gradient_share: [0.0608009, 0.00188816]
  force_mps2: [0.169136, 0.131767, 0.0332319]
  force_time_s: 0.112158
  force_time_factors: [0.979578, 1, 1]
  moment_radps2: [0.0568506, 0.0384173, 0.0186501]
  moment_time_s: 0.898658
  moment_time_factors: [0.26678, 1, 0.268796]
  moment_gust_correlation: [-0.7, -0.432349, 0.7]
  moment_coupling: {yaw_per_roll: -0.133106, roll_per_yaw: 1.14327, side_per_yaw_m: 0.675965, down_per_pitch_m: 0.104318}
  moment_white_radps2_per_sqrt_hz: [0.0355399, 0.0386344, 0.0363907]
  surface_jitter_s: 0.00739506
  propeller_jitter_s: 0.0116112
  reference_speed_mps: 23.477
  speed_exponents: [1, 0.272766]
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
density_ratio: 1.00172
envelope:
  airspeed_mps: {mean: 23.118, sigma: 2.72354, min: 12.2703, max: 32.9101}
  alpha_rad: {mean: -0.0523409, sigma: 0.0114181, min: -0.104444, max: 0.0264005}
  beta_rad: {mean: 0.00176285, sigma: 0.0175534, min: -0.0793029, max: 0.0846074}
  roll_rate_radps: {mean: -0.000708817, sigma: 0.211958, min: -1.62116, max: 1.67152}
  pitch_rate_radps: {mean: 0.0350647, sigma: 0.136266, min: -0.995682, max: 1.19195}
  yaw_rate_radps: {mean: 0.0158727, sigma: 0.100551, min: -0.422469, max: 0.433179}
  propeller_radps: {mean: 335.062, sigma: 74.831, min: 0.0000173208, max: 500.771}
  aileron: {mean: 0.00104031, sigma: 0.0539014, min: -0.497498, max: 0.50443}
  elevator: {mean: 0.00166248, sigma: 0.0716627, min: -0.611283, max: 0.581554}
  rudder: {mean: 0.00114977, sigma: 0.0499641, min: -0.283214, max: 0.283347}
  air_density_kgpm3: {mean: 1.13547, sigma: 0.00956039, min: 1.11958, max: 1.15373}
correlation:
  names: [CFT1, CFT2, CFT3, CFT_stopped, CFT_onset, CFx1, CFx_alpha, CFx_alpha2, CFx_beta2, CFy_beta, CFy_rudder, CFz1, CFz_alpha, CFz_q, CMx_beta, CMx_p, CMx_r, CMx_aileron, CMx_rudder, CMy1, CMy_alpha, CMy_q, CMy_elevator, CMz_beta, CMz_r, CMz_rudder]
  matrix:
    - [1, -0.8019, 0.1762, -0.1842, 0, 0.0113, -0.0675, -0.0653, -0.0292, -0.0513, -0.0416, -0.0772, -0.0482, 0.0221, -0.0564, -0.0751, 0.02, 0.0722, -0.0556, -0.0724, -0.0602, -0.0101, 0.0624, 0.0825, -0.0925, 0.0989]
    - [-0.8019, 1, -0.2618, 0.2579, 0.009, -0.0113, 0.1446, 0.1313, 0.1438, 0.0634, 0.0753, 0.1568, 0.1147, -0.1362, 0.1522, 0.129, -0.1151, -0.1372, 0.1603, 0.1744, 0.1505, -0.0241, -0.1456, -0.1321, 0.1245, -0.1733]
    - [0.1762, -0.2618, 1, 0.8302, -0.0018, -0.9155, -0.0263, -0.0152, -0.0452, 0.2586, -0.0286, -0.0541, -0.0273, 0.0537, -0.059, -0.049, 0.0459, 0.0522, -0.0613, -0.0591, -0.0533, 0.008, 0.0528, 0.0427, -0.0368, 0.0559]
    - [-0.1842, 0.2579, 0.8302, 1, 0.0007, -0.8903, 0.084, 0.0866, 0.1162, 0.3227, 0.057, 0.1083, 0.1037, -0.0922, 0.1117, 0.1019, -0.0843, -0.1062, 0.1133, 0.1122, 0.0979, -0.0079, -0.1064, -0.0951, 0.0939, -0.1153]
    - [0, 0.009, -0.0018, 0.0007, 1, -0.0014, -0.0005, -0.0005, -0.0002, -0.0019, -0.0015, -0.0017, -0.0015, -0.0003, -0.0016, -0.0027, 0.0008, 0.0023, -0.0014, -0.0008, -0.001, -0.0011, 0.0019, 0.0024, -0.0032, 0.0023]
    - [0.0113, -0.0113, -0.9155, -0.8903, -0.0014, 1, 0.2025, 0.1452, 0.1393, -0.2105, 0.0983, 0.1839, 0.1232, -0.1541, 0.1878, 0.1699, -0.1417, -0.1762, 0.1873, 0.1875, 0.1647, -0.024, -0.1788, -0.1686, 0.166, -0.1944]
    - [-0.0675, 0.1446, -0.0263, 0.084, -0.0005, 0.2025, 1, 0.9056, 0.3274, 0.1218, 0.196, 0.4002, 0.285, -0.3457, 0.4008, 0.354, -0.308, -0.37, 0.4048, 0.4184, 0.3451, -0.0691, -0.3782, -0.3583, 0.3521, -0.4203]
    - [-0.0653, 0.1313, -0.0152, 0.0866, -0.0005, 0.1452, 0.9056, 1, 0.2664, 0.1136, 0.1651, 0.3542, 0.259, -0.2658, 0.3176, 0.283, -0.2272, -0.2949, 0.3164, 0.3614, 0.298, -0.0484, -0.3091, -0.3107, 0.2975, -0.3527]
    - [-0.0292, 0.1438, -0.0452, 0.1162, -0.0002, 0.1393, 0.3274, 0.2664, 1, 0.2323, 0.3305, 0.5778, 0.4665, -0.5825, 0.6481, 0.5281, -0.5282, -0.5443, 0.6597, 0.6306, 0.5726, -0.1326, -0.5615, -0.5119, 0.4628, -0.6061]
    - [-0.0513, 0.0634, 0.2586, 0.3227, -0.0019, -0.2105, 0.1218, 0.1136, 0.2323, 1, 0.5617, 0.3618, 0.3365, -0.3266, 0.4178, 0.287, -0.098, -0.2622, 0.3436, 0.3516, 0.3357, -0.1781, -0.2547, -0.4747, 0.1258, -0.381]
    - [-0.0416, 0.0753, -0.0286, 0.057, -0.0015, 0.0983, 0.196, 0.1651, 0.3305, 0.5617, 1, 0.5084, 0.3838, -0.3635, 0.457, 0.316, -0.3186, -0.3398, 0.5453, 0.511, 0.4223, -0.1305, -0.3572, -0.4942, 0.3875, -0.6322]
    - [-0.0772, 0.1568, -0.0541, 0.1083, -0.0017, 0.1839, 0.4002, 0.3542, 0.5778, 0.3618, 0.5084, 1, 0.8568, -0.6964, 0.7335, 0.5718, -0.5407, -0.5659, 0.7052, 0.9612, 0.8503, -0.3446, -0.6275, -0.7952, 0.682, -0.7697]
    - [-0.0482, 0.1147, -0.0273, 0.1037, -0.0015, 0.1232, 0.285, 0.259, 0.4665, 0.3365, 0.3838, 0.8568, 1, -0.5636, 0.5914, 0.4618, -0.4473, -0.4633, 0.576, 0.8036, 0.9061, -0.3161, -0.5376, -0.5863, 0.5065, -0.599]
    - [0.0221, -0.1362, 0.0537, -0.0922, -0.0003, -0.1541, -0.3457, -0.2658, -0.5825, -0.3266, -0.3635, -0.6964, -0.5636, 1, -0.6817, -0.5237, 0.5035, 0.5127, -0.6382, -0.7072, -0.6151, 0.5053, 0.3358, 0.6519, -0.5179, 0.6096]
    - [-0.0564, 0.1522, -0.059, 0.1117, -0.0016, 0.1878, 0.4008, 0.3176, 0.6481, 0.4178, 0.457, 0.7335, 0.5914, -0.6817, 1, 0.781, -0.748, -0.7668, 0.9319, 0.7679, 0.6849, -0.2278, -0.6378, -0.7507, 0.6237, -0.7346]
    - [-0.0751, 0.129, -0.049, 0.1019, -0.0027, 0.1699, 0.354, 0.283, 0.5281, 0.287, 0.316, 0.5718, 0.4618, -0.5237, 0.781, 1, -0.3619, -0.972, 0.6986, 0.6113, 0.5576, -0.1131, -0.5749, -0.5688, 0.5149, -0.5681]
    - [0.02, -0.1151, 0.0459, -0.0843, 0.0008, -0.1417, -0.308, -0.2272, -0.5282, -0.098, -0.3186, -0.5407, -0.4473, 0.5035, -0.748, -0.3619, 1, 0.37, -0.7932, -0.568, -0.5165, 0.1444, 0.4958, 0.4967, -0.6429, 0.5569]
    - [0.0722, -0.1372, 0.0522, -0.1062, 0.0023, -0.1762, -0.37, -0.2949, -0.5443, -0.2622, -0.3398, -0.5659, -0.4633, 0.5127, -0.7668, -0.972, 0.37, 1, -0.7212, -0.6083, -0.5622, 0.0897, 0.5911, 0.5238, -0.4909, 0.5977]
    - [-0.0556, 0.1603, -0.0613, 0.1133, -0.0014, 0.1873, 0.4048, 0.3164, 0.6597, 0.3436, 0.5453, 0.7052, 0.576, -0.6382, 0.9319, 0.6986, -0.7932, -0.7212, 1, 0.7482, 0.6781, -0.186, -0.6427, -0.648, 0.5852, -0.811]
    - [-0.0724, 0.1744, -0.0591, 0.1122, -0.0008, 0.1875, 0.4184, 0.3614, 0.6306, 0.3516, 0.511, 0.9612, 0.8036, -0.7072, 0.7679, 0.6113, -0.568, -0.6083, 0.7482, 1, 0.9028, -0.3046, -0.7179, -0.7874, 0.678, -0.7918]
    - [-0.0602, 0.1505, -0.0533, 0.0979, -0.001, 0.1647, 0.3451, 0.298, 0.5726, 0.3357, 0.4223, 0.8503, 0.9061, -0.6151, 0.6849, 0.5576, -0.5165, -0.5622, 0.6781, 0.9028, 1, -0.2592, -0.7027, -0.6353, 0.5572, -0.6837]
    - [-0.0101, -0.0241, 0.008, -0.0079, -0.0011, -0.024, -0.0691, -0.0484, -0.1326, -0.1781, -0.1305, -0.3446, -0.3161, 0.5053, -0.2278, -0.1131, 0.1444, 0.0897, -0.186, -0.3046, -0.2592, 1, -0.1052, 0.2796, -0.1496, 0.1744]
    - [0.0624, -0.1456, 0.0528, -0.1064, 0.0019, -0.1788, -0.3782, -0.3091, -0.5615, -0.2547, -0.3572, -0.6275, -0.5376, 0.3358, -0.6378, -0.5749, 0.4958, 0.5911, -0.6427, -0.7179, -0.7027, -0.1052, 1, 0.5338, -0.5298, 0.6266]
    - [0.0825, -0.1321, 0.0427, -0.0951, 0.0024, -0.1686, -0.3583, -0.3107, -0.5119, -0.4747, -0.4942, -0.7952, -0.5863, 0.6519, -0.7507, -0.5688, 0.4967, 0.5238, -0.648, -0.7874, -0.6353, 0.2796, 0.5338, 1, -0.8041, 0.7865]
    - [-0.0925, 0.1245, -0.0368, 0.0939, -0.0032, 0.166, 0.3521, 0.2975, 0.4628, 0.1258, 0.3875, 0.682, 0.5065, -0.5179, 0.6237, 0.5149, -0.6429, -0.4909, 0.5852, 0.678, 0.5572, -0.1496, -0.5298, -0.8041, 1, -0.7029]
    - [0.0989, -0.1733, 0.0559, -0.1153, 0.0023, -0.1944, -0.4203, -0.3527, -0.6061, -0.381, -0.6322, -0.7697, -0.599, 0.6096, -0.7346, -0.5681, 0.5569, 0.5977, -0.811, -0.7918, -0.6837, 0.1744, 0.6266, 0.7865, -0.7029, 1]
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
    measured_range_radps: [-2.61406, 736.063]
    supply_v: 12.2941
    instances: {imu: 0, gnss: 0, airspeed: 0}
    flown_values: {AIRSPEED_CRUISE: 22, TRIM_THROTTLE: 50, PTCH_TRIM_DEG: 0, GPS1_POS_X: 0, GPS1_POS_Y: 0, GPS1_POS_Z: 0, GPS1_DELAY_MS: 0, INS_POS1_X: 0, INS_POS1_Y: 0, INS_POS1_Z: 0, INS_POS2_X: 0, INS_POS2_Y: 0, INS_POS2_Z: 0, INS_POS3_X: 0, INS_POS3_Y: 0, INS_POS3_Z: 0, ARSPD_RATIO: 2}
  inputs:
    - {file: sitl-stock-calibration.yaml, sha256: 2efbc75ff721216b36dba63f0a8a45512ff16a64f04b8aae0ed8d07c1193b7ab}
    - {file: stock-calibration.bin.gz, sha256: bf86c2d36de0375519b5d5415ac25902f1aaeeaacd6dbc0143b83e70673d4cd3}
