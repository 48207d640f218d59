# Section V of the paper: the noise receiver's own reflection is unknown.
# It moves the amplifier's input reflection away from S11, and sets up a standing wave at the
# output. With G taken as |S21|² both show, and envelope is off by about 5 % in Tb and 3 % in Tc.
# With G read through the same receiver the standing wave cancels, and 1 % or so remains.
version: 1
name: A mismatched noise receiver
seed: 1 # fixes every random draw
sweep: { start: 4 GHz, stop: 20 GHz, points: 1601 }
temperature: 7 K # holds for every part that gives none of its own

# A three-stage InP amplifier made to behave like the paper's, whose circuit is not published.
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
    - series: { r: 2.45 ohm, l: 409 pH, c: 3.67 pF }
    - shunt: { r: 2500 ohm }
    - transistor: { model: inp, source-inductance: 11.2 pH }
    - shunt: { r: 75 ohm, l: 1.06 nH }
    - series: { r: 2.84 ohm, l: 561 pH, c: 330 fF }
    - shunt: { r: 294 ohm }
    - transistor: { model: inp, source-inductance: 15 pH }
    - shunt: { r: 20.3 ohm, l: 546 pH }
    - series: { r: 40 ohm, l: 88 pH, c: 3.07 pF }
    - shunt: { r: 117 ohm }

lines: # each gets a cooldown at the amplifier's input
  - { name: short-80, length: 80 mm, velocity-factor: 0.77 }

bench:
  gain-from: s21 # try receiver
  receiver:
    reflection: -15 dB # the paper's poor case
    delay: 0.1 ns # the round trip; a long one makes a fast ripple, which the methods average out
