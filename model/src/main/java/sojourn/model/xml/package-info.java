/**
 * Reads XML into elements that know their places, and never follows a reference out of the file.
 */
package sojourn.model.xml;
