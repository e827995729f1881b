/** The objects of a cache, read from CSV as spreadsheets write it. */
package sojourn.model.cache;
