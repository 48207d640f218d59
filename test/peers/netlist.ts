/** Writes a circuit as a SPICE netlist from node `in` to node `out`, element by element. */
export function netlist({ transistors, circuit }, defaultTemperature) {
  const cards = [];
  const node = () => `n${cards.push("*")}`;
  const card = (kind, ...fields) => cards.push([`${kind}${cards.length}`, ...fields].join(" "));
  // ngspice takes a resistor's noise temperature as kelvin above 300.15.
  const resistor = (from, to, ohms, kelvin) =>
    card("R", from, to, ohms, `dtemp=${kelvin - 300.15}`);

  function branch(from, to, { r, l, c }, kelvin) {
    const [first, second] = [node(), node()];
    if (r) resistor(from, first, r, kelvin);
    else card("V", from, first, 0);
    if (l) card("L", first, second, l);
    else card("V", first, second, 0);
    if (c) card("C", second, to, c);
    else card("V", second, to, 0);
  }

  function transistor(from, to, { model, sourceInductance }, kelvin) {
    const { gm, tau, cgs, cgd, cds, rgs, rds, rg, rs, rd, td, tg = kelvin } = transistors[model];
    const [gate, channel, source, drain, copy, delayed] = Array.from({ length: 6 }, node);
    resistor(from, gate, rg, kelvin);
    card("C", gate, channel, cgs);
    resistor(channel, source, rgs, tg);
    card("E", copy, 0, gate, channel, 1);
    card("T", copy, 0, delayed, 0, "Z0=50", `TD=${tau}`);
    card("R", delayed, 0, 50, "noisy=0");
    card("G", drain, source, delayed, 0, gm);
    resistor(drain, source, rds, td);
    card("C", drain, source, cds);
    card("C", gate, drain, cgd);
    branch(source, 0, { r: rs, l: sourceInductance }, kelvin);
    resistor(drain, to, rd, kelvin);
  }

  function teePad(from, to, { loss, z0 = 50 }, kelvin) {
    const [ratio, middle] = [10 ** (loss / 20), node()];
    resistor(from, middle, (z0 * (ratio - 1)) / (ratio + 1), kelvin);
    resistor(middle, to, (z0 * (ratio - 1)) / (ratio + 1), kelvin);
    resistor(middle, 0, (2 * z0 * ratio) / (ratio ** 2 - 1), kelvin);
  }

  const writers = {
    series: branch,
    shunt(from, to, values, kelvin) {
      branch(from, 0, values, kelvin);
      card("V", from, to, 0);
    },
    line: (from, to, { z0, delay }) => card("T", from, 0, to, 0, `Z0=${z0}`, `TD=${delay}`),
    attenuator: teePad,
    transistor,
    feedback(from, to, values, kelvin) {
      branch(from, to, values, kelvin);
      chain(from, to, values.around);
    },
  };

  function chain(from, to, parts) {
    const nodes = [from, ...parts.slice(1).map(node), to];
    parts.forEach((part, index) => {
      const [[kind, values]] = Object.entries(part);
      writers[kind](
        nodes[index],
        nodes[index + 1],
        values,
        values.temperature ?? defaultTemperature,
      );
    });
  }

  chain("in", "out", circuit);
  return cards.join("\n");
}
