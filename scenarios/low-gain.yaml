# Section V of the paper: the gain must make the noise receiver's own noise negligible.
# One stage lifts the amplifier's few kelvin far less than to the receiver's 1500 K. The receiver's
# jitter, and the error in subtracting its noise, then swamp the result, even with the hot load at
# 100 K and sixteen times the averaging of paper.yaml.
version: 1
name: An amplifier with too little gain
seed: 1 # fixes every random draw
sweep: { start: 4 GHz, stop: 20 GHz, points: 1601 }
temperature: 7 K # holds for every part that gives none of its own

# The first stage alone of the amplifier in paper.yaml, with a pad that keeps it stable.
# For your own, replace the circuit by one part: `- touchstone: { file: my-lna.s2p }`.
amplifier:
  transistors:
    inp: # Pospieszalski's model
      gm: 150 mS
      tau: 100 fs
      cgs: 120 fF
      cgd: 34 fF
      cds: 38 fF
      rgs: 1.8 ohm
      rds: 70 ohm
      rg: 0.4 ohm
      rs: 0.4 ohm
      rd: 0.6 ohm
      tg: 9 K # the noise temperature of rgs
      td: 250 K # and of rds
  circuit: # two-ports from input to output
    - line: { z0: 55.4 ohm, delay: 23.3 ps }
    - line: { z0: 71.8 ohm, delay: 7.55 ps }
    - series: { r: 0.8 ohm, c: 22 pF }
    - shunt: { r: 50 ohm, l: 8.68 nH }
    - line: { z0: 43.1 ohm, delay: 10 ps }
    - series: { r: 1.2 ohm, l: 600 pH }
    - transistor: { model: inp, source-inductance: 79.8 pH }
    - shunt: { r: 200 ohm, l: 1.92 nH }
    - attenuator: { loss: 3 dB }

lines: # each gets a cooldown at the amplifier's input
  - { name: short-80, length: 80 mm, velocity-factor: 0.77 }

bench:
  load: { cold: 10 K, hot: 100 K }
  receiver:
    noise-temperature: 1500 K
    noise-temperature-error: 15 K # 1 % too much is subtracted
    bandwidth: 4 MHz
    integration-time: 1 ms
    averages: 1024
