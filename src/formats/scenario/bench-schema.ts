import { ANY, FRACTION, NON_NEGATIVE, reflection, uncertain } from "../yaml/fields.js";
import { section } from "../yaml/section.js";

const temperature = uncertain("temperature", NON_NEGATIVE);

export const benchSchema = section({
  "gain-drift": uncertain("decibel", ANY).optional(),
  load: section({ cold: temperature.optional(), hot: temperature.optional() }).optional(),
  receiver: section({
    reflection: reflection().optional(),
    delay: uncertain("time", NON_NEGATIVE).optional(),
    jitter: uncertain("ratio", FRACTION).optional(),
  }).optional(),
  vna: section({ "trace-noise": uncertain("ratio", FRACTION).optional() }).optional(),
  controller: section({ "sensor-error": uncertain("temperature", ANY).optional() }).optional(),
});
