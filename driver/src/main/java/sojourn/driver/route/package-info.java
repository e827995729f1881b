/** From a file to its numbers: the languages, the engines, and the choice of route. */
package sojourn.driver.route;
