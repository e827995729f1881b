/** What a command found, in one structure that every format of output renders. */
package sojourn.driver.result;
