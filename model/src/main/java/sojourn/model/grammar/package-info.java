/**
 * The parser that ANTLR generates for PEPA and for expressions, with what runs it: tokens that know
 * their place, the limit on nesting, and syntax errors in a modeller's words.
 */
package sojourn.model.grammar;
