/** The text that users write: reading it, places in it, and the errors that point at them. */
package sojourn.model.source;
