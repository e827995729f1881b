package sojourn.model.source;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Finds the name that a user probably meant. */
public final class Spelling {
  /** Comparing takes the square of the length, and nobody types more than this. */
  private static final int LONGEST = 100;

  private Spelling() {}

  /** A hint that offers the nearest known name, or null if none is near. */
  public static @Nullable String didYouMean(String written, Iterable<String> known) {
    if (written.length() > LONGEST) {
      return null;
    }
    String folded = written.toLowerCase(Locale.ROOT);
    String nearest = null;
    int least = Math.min(3, Math.max(1, written.length() / 3)) + 1;
    for (String name : known) {
      if (Math.abs(name.length() - written.length()) < least && !name.equals(written)) {
        int distance = edits(folded, name.toLowerCase(Locale.ROOT));
        if (distance < least && distance < written.length()) {
          least = distance;
          nearest = name;
        }
      }
    }
    return nearest == null ? null : "did you mean " + nearest + "?";
  }

  /** Counts insertions, deletions, replacements and swaps of neighbours. */
  private static int edits(String a, String b) {
    int[] older = new int[b.length() + 1];
    int[] last = new int[b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      int[] row = new int[b.length() + 1];
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          row[j] = i + j;
          continue;
        }
        int replace = last[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        row[j] = Math.min(replace, 1 + Math.min(last[j], row[j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          row[j] = Math.min(row[j], older[j - 2] + 1);
        }
      }
      older = last;
      last = row;
    }
    return last[b.length()];
  }
}
