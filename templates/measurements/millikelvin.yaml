# Loads and a shorted line in a dilution refrigerator, where noise is not proportional to temperature.
# Paths are relative to this file, and each file may have its own frequency grid.
# Run it with: noisewave extract measurement.yaml
version: 1
name: My amplifier # the report's title
notes: # free labels, for the report and the Touchstone file
  serial: none yet
  uncertainty: typical values, not yet this bench's # delete this line once they are yours

# A source emits (hf/2k)·coth(hf/2kT). The half quantum belongs to the source, and not to Ta.
noise-law: callen-welton

amplifier:
  s-parameters: amplifier.s2p # measured cold; S11 alone, as .s1p, will do

sources:
  - name: cold
    reflection: 0 # an ideal load; name an .s1p if you measured it
    noise: cold.csv # the columns frequency_hz, power in any linear unit; or an analyzer's export
    temperature: 50 mK
    cooldown: load # sources with one name here share their gain and thermometer
  - name: hot
    reflection: 0
    noise: hot.csv
    temperature: 5 K
    temperature-uncertainty: 10 mK # of this source alone, since a thermometer's error grows with T
    cooldown: load
  - name: short
    reflection: short.s1p # the shorted line, measured cold at the plane of the amplifier's input
    noise: short.csv
    temperature: 50 mK

# Standard uncertainties (k = 1). These are typical: replace each with your own. A data sheet's
# limit of ±a counts as a/√3, and a certificate's value at k = 2 as half. What is left out counts as 0.
uncertainty:
  gain-drift: 0.15 dB # the scatter of the gain over repeated cooldowns with the same source
  temperature: 4 mK # the thermometer's calibration certificate, with any gradient to the source
  directivity: -50 dB # residual, after calibration: the VNA's or the calibration kit's data sheet
  source-match: -47 dB # the same table; if calibrated warm, measure a cold short's ripple instead
  tracking: 0.01 dB # the same table, as reflection tracking
  tracking-phase: 0.2 deg # the same, at the top of the band
  connector-repeatability: -55 dB # the rms change of Γ when you reconnect a load a few times
  delay: 2 ps # the change of a line's round-trip delay when you measure it in a second cooldown
