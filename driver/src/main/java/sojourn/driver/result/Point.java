package sojourn.driver.result;

import java.io.Serializable;
import java.util.List;

/** The numbers at one time: an entry of a result's {@code points}. */
public record Point(double time, List<Numbers> numbers) implements Serializable {}
