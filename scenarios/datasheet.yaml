# A bought amplifier, known only from its maker's datasheet. Plan its measurement before it arrives:
#   noisewave design datasheet
#   noisewave budget datasheet
# What a datasheet does not state (Tb, Tc and the phases) is assumed, and every command lists it.
version: 1
name: An amplifier from its datasheet
seed: 1 # fixes every random draw
sweep: { start: 4 GHz, stop: 8 GHz, points: 801 }
temperature: 5 K

amplifier:
  circuit:
    - datasheet: # typical of a 4-8 GHz cryogenic HEMT amplifier, and of no one product
        noise-temperature: 2.2 K # on 50 ohm; or a file with frequency_hz,ta_k
        gain: 39 dB # or, in place of these four, `s-parameters: my-amplifier.s2p`
        input-reflection: 13 dB # in dB, either sign will do
        output-reflection: 20 dB
        isolation: 65 dB
        # State what you know, or a range to see whether the advice depends on it:
        # tb: { uniform: [1.4 K, 2.2 K] }
        # tc: 0.8 K
        # phi-c: 120 deg

lines: # each gets a cooldown at the amplifier's input
  - name: short-400
    cable: UT-141C-LL
    length: 400 mm
    cooling: { loss-ratio: 0.4, dielectric-loss-ratio: 0.2, contraction: 0.33 % }

bench: # an error that is left out is absent
  gain-drift: { normal: [0 dB, 0.05 dB] } # between cooldowns
  connector-repeatability: -55 dB
  load: { cold: 6 K, hot: 20 K } # the matched load, which gives G and Ta
  receiver:
    reflection: -20 dB
    delay: 12 ns # the round trip of that reflection
    jitter: 0.2 % # of one reading
  vna: { trace-noise: 0.001 }
  controller:
    sensor-error: { normal: [0 K, 20 mK] } # the load's thermometer
