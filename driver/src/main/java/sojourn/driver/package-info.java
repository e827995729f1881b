/**
 * The command line. Each command is one file, listed in {@link sojourn.driver.Main}; options that
 * commands share are the {@code Arguments} mixins.
 */
package sojourn.driver;
