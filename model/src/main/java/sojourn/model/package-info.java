/**
 * What every modelling language compiles to: a {@link sojourn.model.Model} with packed states, a
 * successor function and the quantities to report. Each language has a package below this one.
 */
package sojourn.model;
