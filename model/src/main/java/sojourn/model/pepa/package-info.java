/**
 * PEPA. A file is read into terms, checked, and reduced to a {@link sojourn.model.pepa.PepaSystem}:
 * flat definitions, components, and the channels on which they act. Product forms read that, and
 * {@link sojourn.model.pepa.table} compiles it.
 */
package sojourn.model.pepa;
