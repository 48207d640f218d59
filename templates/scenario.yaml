# A scenario is an amplifier and the bench that measures it. Every quantity has its unit.
# Run it with: noisewave run scenario.yaml
# For a bench with every error on it, start from: noisewave init --from paper
version: 1
name: My amplifier
seed: 1 # fixes every random draw
sweep: { start: 4 GHz, stop: 12 GHz, points: 801 }
temperature: 7 K # of every part that gives no temperature of its own

amplifier:
  # Pospieszalski's model: rgs is noisy at tg, and rds at td.
  transistors:
    hemt:
      gm: 150 mS
      cgs: 120 fF
      cgd: 34 fF
      cds: 38 fF
      rgs: 1.8 ohm
      rds: 70 ohm
      tg: 9 K
      td: 250 K
  # Two-ports from input to output: series, shunt, line, attenuator, transistor, feedback,
  # touchstone and datasheet. For an amplifier from a circuit simulator, export it with its noise
  # block, and make this the only part:
  #   - touchstone: { file: my-amplifier.s2p }
  # For one that you bought:
  #   - datasheet: { noise-temperature: 2.2 K, gain: 39 dB, input-reflection: 13 dB }
  circuit:
    - line: { z0: 70 ohm, delay: 20 ps }
    - shunt: { r: 200 ohm, l: 4 nH }
    - series: { r: 2 ohm, l: 700 pH }
    - transistor: { model: hemt, source-inductance: 120 pH }
    - shunt: { r: 50 ohm, l: 500 pH }
    - series: { r: 5 ohm, l: 400 pH }
    - transistor: { model: hemt, source-inductance: 20 pH }
    - shunt: { r: 40 ohm, l: 300 pH }

# Each line gets a cooldown at the amplifier's input. `noisewave design` recommends lengths.
lines:
  - { name: short, length: 200 mm, velocity-factor: 0.77, loss: 0.6 dB/m }

# An error that is left out is absent. Any quantity may be a distribution:
# { uniform: [LOW, HIGH] } or { normal: [MEAN, SD] }.
bench:
  gain-drift: { uniform: [-0.05 dB, 0.05 dB] } # between cooldowns
  load: { cold: 10 K, hot: 40 K } # the matched load, which gives G and Ta
  receiver:
    reflection: -20 dB
    delay: 6 ns # the round trip of that reflection
    jitter: 0.5 % # of one reading
  vna: { trace-noise: 0.0015 }
