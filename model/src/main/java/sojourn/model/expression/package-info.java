/** The expressions that every language and the command line share: syntax, binding, values. */
package sojourn.model.expression;
