/** The reference impedance of every reflection and S-parameter, in ohms. */
export const Z0 = 50;
/** The standard noise temperature, in kelvin. */
export const T0 = 290;
/** In kelvin. */
export const ZERO_CELSIUS = 273.15;
/** In m/s. */
export const SPEED_OF_LIGHT = 299_792_458;
/** In J/K. */
export const BOLTZMANN = 1.380649e-23;
/** In J·s. */
export const PLANCK = 6.62607015e-34;
