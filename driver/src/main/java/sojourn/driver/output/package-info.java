/** Renders results as a table, JSON or CSV. Nothing here depends on the locale. */
package sojourn.driver.output;
