#!/usr/bin/env python3
"""Makes the paper's three cooldowns over SCPI, and writes a measurement for noisewave extract.

    noisewave serve paper
    python3 three_cooldowns.py --out measured
    noisewave extract measured/measurement.yaml

It needs pyvisa and pyvisa-py. Only the class Cryostat uses commands that real instruments lack.
"""

import argparse
import csv
import json
import math
import sys
from pathlib import Path

import pyvisa

T0 = 290.0
# On the 336, input B and output 2 are the load's.
LOAD_INPUT, LOAD_OUTPUT = "B", 2
SETTLED_WITHIN = 0.03


class InstrumentError(Exception):
    pass


class Analyzer:
    """The PNA-X, with S-parameters in channel 1 and noise in channel 2, on channel 1's sweep."""

    def __init__(self, resource):
        self.resource = resource
        self.write("*CLS;:FORM REAL,64;:FORM:BORD SWAP;:MMEM:STOR:TRAC:FORM:SNP RI")
        self.write("CALC:PAR:DEL:ALL;:TRIG:SOUR IMM")
        self.write("CALC1:PAR:EXT 's11',S11;SEL 's11'")
        self.write("CALC2:CUST:DEF 'tout','Noise Figure Cold Source','DUTRNPI'")
        self.write("CALC2:PAR:SEL 'tout';:CALC2:FORM MLIN")
        for setting in ("FREQ:STAR", "FREQ:STOP", "SWE:POIN"):
            self.write(f"SENS2:{setting} {resource.query(f'SENS1:{setting}?')}")
        self.frequencies = self.values("SENS1:X?")

    def write(self, message):
        error = self.resource.query(f"{message};:SYST:ERR?")
        if not error.startswith("+0,"):
            raise InstrumentError(f"{message}: {error}")

    def values(self, query):
        return self.resource.query_binary_values(query, datatype="d")

    def s_parameters(self, ports):
        """The columns of a Touchstone file."""
        self.resource.query("SENS1:SWE:MODE SING;*OPC?")
        values = self.values(f"CALC1:DATA:SNP:PORT? '{ports}'")
        points = len(self.frequencies)
        return [values[first : first + points] for first in range(0, len(values), points)]

    def output_noise(self):
        """In kelvin."""
        self.resource.query("SENS2:SWE:MODE SING;*OPC?")
        return [T0 * ratio for ratio in self.values("CALC2:DATA? FDATA")]


class Cryostat:
    """What a person does in a lab. There, connect would prompt, and wait would sleep."""

    def __init__(self, pna):
        self.pna = pna

    def line_names(self):
        names = next(csv.reader([self.pna.resource.query("BENC:LINE:CAT?")]))
        return [name for name in names if name]

    def line_temperature(self, line):
        return float(self.pna.resource.query(f"BENC:LINE:TEMP? {quoted(line)}"))

    def connect(self, part, line=None):
        self.pna.write(f"BENC:CONN {part},{quoted(line)}" if line else f"BENC:CONN {part}")

    def wait(self, seconds):
        self.pna.write(f"BENC:WAIT {seconds}")


def quoted(text):
    return "'" + text.replace("'", "''") + "'"


def warn(message):
    print(f"warning: {message}", file=sys.stderr)


def write_columns(path, heading, columns, separator):
    rows = (separator.join(map(repr, row)) for row in zip(*columns))
    path.write_text("\n".join([heading, *rows, ""]))


def write_touchstone(path, columns):
    write_columns(path, "# Hz S RI R 50", columns, " ")


def measure_matched(pna, controller, cryostat, args):
    """G and Ta, from Tout = G*(T + Ta) with the load at two temperatures."""
    cryostat.connect("LOAD")
    readings = []
    for set_point in (args.cold, args.hot):
        if int(controller.query(f"*CLS;SETP {LOAD_OUTPUT},{set_point};*ESR?")):
            raise InstrumentError(f"the 336 refused a set-point of {set_point} K")
        cryostat.wait(args.wait)
        kelvin = float(controller.query(f"KRDG? {LOAD_INPUT}"))
        if abs(kelvin - set_point) > SETTLED_WITHIN:
            warn(f"the load is at {kelvin} K, not {set_point} K; lengthen --wait")
        readings.append((kelvin, pna.output_noise()))
    (t_cold, cold), (t_hot, hot) = readings
    if t_hot <= t_cold or any(high <= low for low, high in zip(cold, hot)):
        raise InstrumentError("the hot load reads no higher than the cold one; raise --hot")
    gain = [(high - low) / (t_hot - t_cold) for low, high in zip(cold, hot)]
    ta = [low / slope - t_cold for low, slope in zip(cold, gain)]
    columns = [pna.frequencies, [10 * math.log10(slope) for slope in gain], ta]
    write_columns(args.out / "matched.csv", "frequency_hz,gain_db,ta_k", columns, ",")


def measure_line(pna, cryostat, line, stem, out):
    """The line's reflection, and then the amplifier's noise on it. Gives the manifest's entry."""
    cryostat.connect("LINE", line)
    reflection = pna.s_parameters("1")
    cryostat.connect("AMPL", line)
    noise = [pna.frequencies, pna.output_noise()]
    write_touchstone(out / f"{stem}.s1p", reflection)
    write_columns(out / f"{stem}.csv", "frequency_hz,tout_k", noise, ",")
    return {
        "name": line,
        "reflection": f"{stem}.s1p",
        "noise": f"{stem}.csv",
        "temperature": f"{cryostat.line_temperature(line)} K",
    }


def measure(pna, controller, args):
    cryostat = Cryostat(pna)
    cryostat.connect("AMPL")
    write_touchstone(args.out / "amplifier.s2p", pna.s_parameters("1,2"))
    measure_matched(pna, controller, cryostat, args)
    sources = []
    for number, line in enumerate(cryostat.line_names(), start=1):
        try:
            sources.append(measure_line(pna, cryostat, line, f"line-{number}", args.out))
        except InstrumentError as error:
            warn(f"{line} is left out: {error}")
    if not sources:
        raise InstrumentError("no line was measured, so there is nothing to extract from")
    amplifier = {"s-parameters": "amplifier.s2p", "matched": "matched.csv"}
    manifest = args.out / "measurement.yaml"
    # JSON is YAML too.
    manifest.write_text(
        json.dumps({"version": 1, "amplifier": amplifier, "sources": sources}, indent=2) + "\n"
    )
    print(f"Wrote {manifest}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--pna-port", type=int, default=5025)
    parser.add_argument("--controller-port", type=int, default=7777)
    parser.add_argument("--out", type=Path, default=Path("measured"), help="the folder to write")
    parser.add_argument("--cold", type=float, default=10, help="the cold load, in kelvin")
    parser.add_argument("--hot", type=float, default=40, help="the hot load, in kelvin")
    parser.add_argument("--wait", type=float, default=600, help="seconds after each set-point")
    args = parser.parse_args()
    manager = pyvisa.ResourceManager("@py")

    def open_socket(port, ending):
        return manager.open_resource(
            f"TCPIP0::{args.host}::{port}::SOCKET",
            read_termination=ending,
            write_termination=ending,
            encoding="utf-8",
            timeout=60_000,
        )

    try:
        args.out.mkdir(parents=True, exist_ok=True)
        pna = Analyzer(open_socket(args.pna_port, "\n"))
        measure(pna, open_socket(args.controller_port, "\r\n"), args)
    except ConnectionError as error:
        sys.exit(f"error: {error}; is noisewave serve running on these ports?")
    except (InstrumentError, OSError, pyvisa.VisaIOError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
