/** A study as one HTML page that needs no network: its facts, plots, tables and model. */
package sojourn.driver.report;
