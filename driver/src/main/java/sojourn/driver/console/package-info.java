/** Standard output and standard error: results on one; progress and messages on the other. */
package sojourn.driver.console;
