/**
 * Compiles a {@link sojourn.model.pepa.PepaSystem} to packed states: a table of moves for each
 * sequential process, fields for the components, and the successor function over them.
 */
package sojourn.model.pepa.table;
