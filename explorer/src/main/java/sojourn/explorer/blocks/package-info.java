/**
 * The generator as sparse blocks, and the borders between them. Solvers see a chain only through
 * these. {@link sojourn.explorer.blocks.Block} documents the layout.
 */
package sojourn.explorer.blocks;
