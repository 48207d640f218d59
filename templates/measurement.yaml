# One measurement: a matched load's result, and a shorted line's ripple. For another set-up, use
# noisewave init --from analyzer, y-factor, cold-attenuator, millikelvin or tuner.
# Paths are relative to this file, and each file may have its own frequency grid.
# Run it with: noisewave extract measurement.yaml
version: 1
name: My amplifier # the report's title
notes: # free labels, for the report and the Touchstone file
  serial: none yet
  uncertainty: typical values, not yet this bench's # delete this line once they are yours

amplifier:
  # S11 as .s1p. With all four S-parameters as .s2p, you also get a Touchstone file with noise.
  s-parameters: amplifier.s1p
  # Gain and noise temperature with a matched load, in the columns frequency_hz, gain_db, ta_k.
  # Leave it out where the sources below are at two or more temperatures.
  matched: matched.csv

# Whatever stood at the amplifier's input: shorted or open lines, mismatched or matched loads.
sources:
  - name: short-80
    reflection: short-80.s1p # measured cold, at the plane of the amplifier's input
    noise: short-80.csv # the columns frequency_hz, tout_k; or a PNA-X export of DUTRNPI
    # cooldown: matched # if a switch chose between it and the matched load
    temperature: 7 K # the source's physical temperature

# Where the readings carry an unknown offset, as a three-position switch leaves, drop `matched`
# and add the line below. The result is then Tunc, Tcos and Tsin.
# power-offset: unknown

# Standard uncertainties (k = 1). These are typical: replace each with your own. A data sheet's
# limit of ±a counts as a/√3, and a certificate's value at k = 2 as half. What is left out counts as 0.
uncertainty:
  gain-drift: 0.15 dB # the scatter of the gain over repeated cooldowns with the same source
  temperature: 20 mK # the thermometer's calibration certificate, with any gradient to the source
  receiver-noise: 15 K # the scatter of the receiver's noise temperature over repeated calibrations
  directivity: -50 dB # residual, after calibration: the VNA's or the calibration kit's data sheet
  source-match: -47 dB # the same table; if calibrated warm, measure a cold short's ripple instead
  tracking: 0.01 dB # the same table, as reflection tracking
  tracking-phase: 0.2 deg # the same, at the top of the band
  connector-repeatability: -55 dB # the rms change of Γ when you reconnect a load a few times
  delay: 2 ps # the change of a line's round-trip delay when you measure it in a second cooldown
  # matched-ta: 0.1 K # further errors of the matched file, from its own uncertainty budget
  # matched-gain: 0.05 dB
  # reading: 0.2 % # one reading's scatter; needed only with few frequencies
