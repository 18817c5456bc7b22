version: 1
name: trainer
airframe:
  layout: conventional
  mass_kg: 4.2
  wing_span_m: 2.1
  wing_area_m2: 0.56
  mean_chord_m: 0.27
  propeller_diameter_m: 0.33
  inertia_kgm2: {xx: 0.34, yy: 0.42, zz: 0.7, xz: 0}
  inertia_is_guess: false
coefficients:
  CFT1: {value: 0.086205, sigma: 0.00172867, status: identified}
  CFT2: {value: -0.0793018, sigma: 0.0117736, status: identified}
  CFT3: {value: -1.20063, sigma: 0.35386, status: prior}
  CFx1: {value: -0.0394938, sigma: 0.0139685, status: weak}
  CFx_alpha: {value: -0.126694, sigma: 0.0107168, status: identified}
  CFx_alpha2: {value: -0.926237, sigma: 0.118518, status: identified}
  CFx_beta2: {value: -0.208777, sigma: 0.0203756, status: identified}
  CFy_beta: {value: -0.432773, sigma: 0.0152574, status: identified}
  CFz1: {value: -0.325709, sigma: 0.00894792, status: identified}
  CFz_alpha: {value: -4.62287, sigma: 0.0886974, status: identified}
  CMx_beta: {value: -0.0515564, sigma: 0.00071186, status: identified}
  CMx_p: {value: -0.488145, sigma: 0.00641047, status: identified}
  CMx_r: {value: 0.109345, sigma: 0.00152702, status: identified}
  CMx_aileron: {value: 0.0597129, sigma: 0.000800556, status: identified}
  CMy1: {value: 0.0239456, sigma: 0.00146754, status: identified}
  CMy_alpha: {value: -0.805007, sigma: 0.0156213, status: identified}
  CMy_q: {value: -15.6533, sigma: 0.310311, status: identified}
  CMy_elevator: {value: 0.371146, sigma: 0.00564906, status: identified}
  CMz_beta: {value: 0.0684331, sigma: 0.00091113, status: identified}
  CMz_r: {value: -0.109463, sigma: 0.00157362, status: identified}
  CMz_rudder: {value: 0.0234042, sigma: 0.000318231, status: identified}
actuators:
  propeller:
    channels: {throttle: 0.95}
    shift: -950
    time_constant_s: 0.118896
    delay_s: 0.0402197
  aileron:
    channels: {aileron: 0.0025}
    shift: -3.75
    time_constant_s: 0.0396032
    delay_s: 0.0402197
  elevator:
    channels: {elevator: -0.0025}
    shift: 3.75
    time_constant_s: 0.0396032
    delay_s: 0.0402197
  rudder:
    channels: {rudder: 0.0025}
    shift: -3.75
    time_constant_s: 0.0396032
    delay_s: 0.0402197
sensors:
  imu:
    lever_arm_m: [0.06, 0.01, -0.02]
    lever_arm_sigma_m: [0.02, 0.02, 0.02]
    boresight_deg: [0, 0, 0]
    accelerometer:
      white_mps2_per_sqrt_hz: [0.0202904, 0.0219646, 0.0216279]
      motion_share_per_sqrt_hz: 0.000294005
      bias_sigma_mps2: 0.2
      random_walk_mps2_per_sqrt_s: 0.000427319
      markov_sigma_mps2: 0.005
      markov_time_s: 200
      scale_matrix:
        - [1, 0, 0]
        - [0, 1, 0]
        - [0, 0, 1]
    gyro:
      white_radps_per_sqrt_hz: [0.000528018, 0.00052476, 0.000534408]
      motion_share_per_sqrt_hz: 0.0000937983
      bias_sigma_radps: 0.015
      random_walk_radps_per_sqrt_s: 0.0000253919
      markov_sigma_radps: 0.0003
      markov_time_s: 200
      scale_matrix:
        - [1, 0, 0]
        - [0, 1, 0]
        - [0, 0, 1]
  gnss:
    lever_arm_m: [-0.281964, 0.0177712, -0.11239]
    lever_arm_sigma_m: [0.00546025, 0.0041061, 0.00512481]
    delay_s: -0.00101802
    velocity_lag_s: 0.00207251
    sigma_horizontal_m: 1.01383
    sigma_vertical_m: 3.12018
    sigma_velocity_horizontal_mps: 0.0391571
    sigma_velocity_vertical_mps: 0.048716
    load_sigma_mps_per_g2: 0.00896594
  baro:
    use: true
    lever_arm_m: [0, 0, 0]
    lever_arm_sigma_m: [0.02, 0.02, 0.02]
    scale: 1
    scale_sigma: 0.05
    bias_m: 0
    bias_sigma_m: 1000
    bias_drift_m_per_sqrt_s: 0.003
    noise_sigma_m: 0.50194
    markov_sigma_m: 0.0389212
    markov_time_s: 2
  airspeed:
    use: true
    lever_arm_m: [0, 0, 0]
    lever_arm_sigma_m: [0.02, 0.02, 0.02]
    scale: 0.983964
    scale_sigma: 0.011609
    bias_mps: 0
    bias_sigma_mps: 2
    bias_drift_mps_per_sqrt_s: 0.0403817
    noise_sigma_mps: 0.968174
    boresight_deg: [0, 0]
process_noise:
  wind_drift_horizontal_mps_per_sqrt_s: 0.0101742
  wind_drift_vertical_mps_per_sqrt_s: 0.0079853
  vertical_wind_time_s: 30
  slow_gust_mps: 0.123263
  slow_gust_time_s: 54.0362
  wind_shear_per_s: 0.01
  gust_horizontal_mps: 0.289226
  gust_vertical_mps: 0.251337
  gust_time_s: 4.90205
  gust_roll_off_s: 0.20171
  fast_gust_horizontal_mps: 0.0038577
  fast_gust_vertical_mps: 0.00555786
  gust_gradient_share: [0.0374949, 0.140246]
  force_mps2: [0.02, 0.02, 0.02]
  force_time_s: 2
  force_time_factors: [0.1, 1, 1]
  moment_radps2: [0.015, 0.015, 0.015]
  moment_time_s: 0.24101
  moment_time_factors: [0.25, 1, 1.43074]
  moment_gust_correlation: [0.7, 0.142635, -0.7]
  moment_coupling: {yaw_per_roll: -0.4, roll_per_yaw: -1.46889, side_per_yaw_m: -0.599605, down_per_pitch_m: 0.325324}
  moment_white_radps2_per_sqrt_hz: [0.00207644, 0.0015, 0.0015]
  surface_jitter_s: 0.00003
  propeller_jitter_s: 0.00415122
  reference_speed_mps: 18.8944
  speed_exponents: [0.102175, 0.575107]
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
density_ratio: 1.01295
envelope:
  airspeed_mps: {mean: 18.9048, sigma: 2.09306, min: 15.0439, max: 23.4077}
  alpha_rad: {mean: 0.0201871, sigma: 0.0248155, min: -0.0478848, max: 0.110616}
  beta_rad: {mean: 0.000353009, sigma: 0.029243, min: -0.118958, max: 0.145819}
  roll_rate_radps: {mean: -0.00393276, sigma: 0.122441, min: -0.823909, max: 0.650133}
  pitch_rate_radps: {mean: 0.115073, sigma: 0.132206, min: -0.380509, max: 0.624117}
  yaw_rate_radps: {mean: 0.0594654, sigma: 0.244701, min: -0.756493, max: 1.01322}
  propeller_radps: {mean: 620.973, sigma: 133.633, min: 255.841, max: 898.386}
  aileron: {mean: -0.00840364, sigma: 0.0619698, min: -0.340815, max: 0.340737}
  elevator: {mean: 0.0143791, sigma: 0.089339, min: -0.217633, max: 0.446519}
  rudder: {mean: 0.0145504, sigma: 0.0850857, min: -0.302501, max: 0.3475}
  air_density_kgpm3: {mean: 1.13713, sigma: 0.00283174, min: 1.1327, max: 1.14145}
correlation:
  names: [CFT1, CFT2, CFT3, CFx1, CFx_alpha, CFx_alpha2, CFx_beta2, CFy_beta, CFz1, CFz_alpha, CMx_beta, CMx_p, CMx_r, CMx_aileron, CMy1, CMy_alpha, CMy_q, CMy_elevator, CMz_beta, CMz_r, CMz_rudder]
  matrix:
    - [1, -0.78918, -0.01033, 0.02199, -0.31267, -0.04184, -0.07722, -0.21774, -0.24253, -0.47381, -0.4593, -0.48336, 0.45529, 0.47273, 0.09222, -0.47111, -0.1568, 0.39577, 0.48228, -0.44792, 0.47059]
    - [-0.78918, 1, -0.01325, -0.05457, 0.27031, -0.03207, 0.03156, 0.07596, 0.0392, 0.17284, 0.05803, 0.06025, -0.05719, -0.05986, -0.00185, 0.1686, -0.10603, -0.02987, -0.0664, 0.06174, -0.06453]
    - [-0.01033, -0.01325, 1, -0.99374, 0.00405, 0.06893, 0.34487, 0.92259, 0.01242, 0.18397, 0.03261, 0.03375, -0.0317, -0.03357, -0.01171, 0.02253, 0.02352, -0.02986, -0.03387, 0.03067, -0.03354]
    - [0.02199, -0.05457, -0.99374, 1, 0.00112, -0.05815, -0.33834, -0.90173, -0.00234, -0.14214, 0.02992, 0.02912, -0.02635, -0.03026, -0.02518, 0.01897, 0.02275, -0.02772, -0.03112, 0.02486, -0.03089]
    - [-0.31267, 0.27031, 0.00405, 0.00112, 1, -0.30731, -0.01381, 0.03504, -0.44011, 0.02243, 0.10992, 0.09679, -0.0732, -0.0989, -0.56611, 0.05056, 0.16392, -0.17016, -0.1199, 0.06774, -0.11937]
    - [-0.04184, -0.03207, 0.06893, -0.05815, -0.30731, 1, 0.04554, 0.08375, 0.05877, -0.06495, 0.07635, 0.08133, -0.07971, -0.08119, 0.00389, -0.04935, 0.16789, -0.11123, -0.07614, 0.07586, -0.07783]
    - [-0.07722, 0.03156, 0.34487, -0.33834, -0.01381, 0.04554, 1, 0.35594, 0.06535, 0.11978, 0.12112, 0.12152, -0.10848, -0.12225, -0.00833, 0.06342, 0.07855, -0.09412, -0.1135, 0.09023, -0.10861]
    - [-0.21774, 0.07596, 0.92259, -0.90173, 0.03504, 0.08375, 0.35594, 1, 0.17329, 0.35845, 0.30953, 0.29482, -0.26015, -0.29884, -0.03007, 0.20485, 0.18181, -0.25159, -0.32063, 0.24511, -0.28495]
    - [-0.24253, 0.0392, 0.01242, -0.00234, -0.44011, 0.05877, 0.06535, 0.17329, 1, 0.26645, 0.37316, 0.4061, -0.41194, -0.41323, 0.74558, 0.24877, 0.21395, -0.32077, -0.38191, 0.40538, -0.38594]
    - [-0.47381, 0.17284, 0.18397, -0.14214, 0.02243, -0.06495, 0.11978, 0.35845, 0.26645, 1, 0.53088, 0.53595, -0.50103, -0.54777, -0.11351, 0.84713, -0.06928, -0.42467, -0.55405, 0.48409, -0.54951]
    - [-0.4593, 0.05803, 0.03261, 0.02992, 0.10992, 0.07635, 0.12112, 0.30953, 0.37316, 0.53088, 1, 0.83122, -0.73654, -0.83769, -0.14823, 0.50085, 0.45994, -0.62895, -0.82015, 0.62285, -0.72554]
    - [-0.48336, 0.06025, 0.03375, 0.02912, 0.09679, 0.08133, 0.12152, 0.29482, 0.4061, 0.53595, 0.83122, 1, -0.78522, -0.84822, -0.12366, 0.5079, 0.48041, -0.64386, -0.78053, 0.68222, -0.75129]
    - [0.45529, -0.05719, -0.0317, -0.02635, -0.0732, -0.07971, -0.10848, -0.26015, -0.41194, -0.50103, -0.73654, -0.78522, 1, 0.77891, 0.0842, -0.47808, -0.45447, 0.61014, 0.70646, -0.82374, 0.75261]
    - [0.47273, -0.05986, -0.03357, -0.03026, -0.0989, -0.08119, -0.12225, -0.29884, -0.41323, -0.54777, -0.83769, -0.84822, 0.77891, 1, 0.12605, -0.52159, -0.48111, 0.65931, 0.79216, -0.67669, 0.77252]
    - [0.09222, -0.00185, -0.01171, -0.02518, -0.56611, 0.00389, -0.00833, -0.03007, 0.74558, -0.11351, -0.14823, -0.12366, 0.0842, 0.12605, 1, -0.16576, -0.19163, 0.21834, 0.16631, -0.07743, 0.16077]
    - [-0.47111, 0.1686, 0.02253, 0.01897, 0.05056, -0.04935, 0.06342, 0.20485, 0.24877, 0.84713, 0.50085, 0.5079, -0.47808, -0.52159, -0.16576, 1, 0.089, -0.59724, -0.53836, 0.47423, -0.53843]
    - [-0.1568, -0.10603, 0.02352, 0.02275, 0.16392, 0.16789, 0.07855, 0.18181, 0.21395, -0.06928, 0.45994, 0.48041, -0.45447, -0.48111, -0.19163, 0.089, 1, -0.6949, -0.49496, 0.45343, -0.49609]
    - [0.39577, -0.02987, -0.02986, -0.02772, -0.17016, -0.11123, -0.09412, -0.25159, -0.32077, -0.42467, -0.62895, -0.64386, 0.61014, 0.65931, 0.21834, -0.59724, -0.6949, 1, 0.67499, -0.60537, 0.68128]
    - [0.48228, -0.0664, -0.03387, -0.03112, -0.1199, -0.07614, -0.1135, -0.32063, -0.38191, -0.55405, -0.82015, -0.78053, 0.70646, 0.79216, 0.16631, -0.53836, -0.49496, 0.67499, 1, -0.67912, 0.77203]
    - [-0.44792, 0.06174, 0.03067, 0.02486, 0.06774, 0.07586, 0.09023, 0.24511, 0.40538, 0.48409, 0.62285, 0.68222, -0.82374, -0.67669, -0.07743, 0.47423, 0.45343, -0.60537, -0.67912, 1, -0.75723]
    - [0.47059, -0.06453, -0.03354, -0.03089, -0.11937, -0.07783, -0.10861, -0.28495, -0.38594, -0.54951, -0.72554, -0.75129, 0.75261, 0.77252, 0.16077, -0.53843, -0.49609, 0.68128, 0.77203, -0.75723, 1]
provenance:
  program_version: 0.1.0
  simulated_flights: []
  measured_antenna_m: [-0.26, 0, -0.08]
  inputs:
    - {file: calibration.yaml, sha256: 9f2ebb0409b0d59f3458d0664307512221d81f11a13701956f46ddc284d02b4d}
    - {file: imu.csv, sha256: 247229a29d2475bfd32ba42210a6361986e3daceff6d283398415743fb7bc8ec}
    - {file: gnss.csv, sha256: 451b302a84bc1e2b8a38b7f9349b4b505ebadabaf1dc4ab3b7be8065b5eec17e}
    - {file: baro.csv, sha256: c856a8158c275ee82d229ef1b6fd434528711240cf96489659f64860dfe50e4a}
    - {file: airspeed.csv, sha256: be68125c1954e2b001a84e87d6db5ceba03692928d87193ac784d8639585532e}
    - {file: commands.csv, sha256: a0189729e7315e957985f4f12c73ade4148ea18c90b76df8aaf2cb15b315f462}
    - {file: ppk.pos, sha256: 641767cda964cad6ed913391cb22d40a9b554bc7520b6569ae168be49975925b}
    - {file: imu.csv, sha256: 6eb48f0062d767ce1cf0d283df0af57c70c0249ebaa42f1937c7c5fe3517d963}
    - {file: gnss.csv, sha256: 6c5f34e926205e45e40469279579f0021746aa41e016b9b0682aed720a3ebc96}
    - {file: baro.csv, sha256: 734e7e65f62e98ded6e0f2d436d10d21b70b0b7d3820a55181a3e72c1f920e4b}
    - {file: airspeed.csv, sha256: c410a1b3e63765696dc2c170d31a29aa24b491c7109b540cbbc7c989ce70f61f}
    - {file: commands.csv, sha256: f282759a1bd7853cbca14ebcc799e8a7c6bc397008e38f4694b65d7dfe5b80c9}
    - {file: ppk.pos, sha256: c22e43c13936befcb58182d6bcbce93a0e0cd67868e67e9bfe5196432757dece}
