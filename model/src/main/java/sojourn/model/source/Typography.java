package sojourn.model.source;

import java.text.Normalizer;

/** Undoes what word processors, web pages and other systems do to plain text. */
final class Typography {
  private static final char CTRL_Z = 0x1A;

  private final String text;
  private final StringBuilder plain;

  /** The straight quote that opened a string on this line, or 0. */
  private char quote;

  /** Whether a curly quotation is open inside that string. */
  private boolean nested;

  private Typography(String text) {
    this.text = text;
    plain = new StringBuilder(text.length());
  }

  /** The text with plain spaces, hyphens, quotes and line ends, and with composed accents. */
  static String plain(String text) {
    int end = text.length();
    while (end > 0 && (text.charAt(end - 1) == CTRL_Z || text.charAt(end - 1) <= ' ')) {
      end--;
    }
    int mark = text.indexOf(CTRL_Z, end);
    String body = mark < 0 ? text : text.substring(0, mark);
    for (int at = 0; at < body.length(); at++) {
      if (body.charAt(at) > '~' || body.charAt(at) == '\r') {
        return new Typography(Normalizer.normalize(body, Normalizer.Form.NFC)).rewritten();
      }
    }
    return body;
  }

  private String rewritten() {
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      switch (c) {
        case '\r', '\n', '\u0085', '\u2028', '\u2029' -> endLine(at);
        case '\uFEFF', '\u00AD', '\u200B', '\u200E', '\u200F', '\u2060' -> {} // These are unseen.
        case '−', '–', '‐', '‑', '‒' -> plain.append('-');
        case '"', '\'' -> straightQuote(at);
        case '“', '„', '”' -> doubleQuote(c);
        case '‘', '’', '′' -> plain.append(quote == '\'' && insideWord(at) ? c : '\'');
        default -> plain.append(Character.isSpaceChar(c) ? ' ' : c);
      }
    }
    return plain.toString();
  }

  private void endLine(int at) {
    if (!text.startsWith("\r\n", at)) {
      plain.append('\n');
    }
    quote = 0;
    nested = false;
  }

  private void straightQuote(int at) {
    char c = text.charAt(at);
    if (c == quote) {
      quote = 0;
      nested = false;
    } else if (quote == 0 && (c == '"' || !followsName(at))) {
      quote = c;
    }
    plain.append(c);
  }

  /** A curly pair inside a straight pair is part of the string, which a straight one would end. */
  private void doubleQuote(char c) {
    if (quote == '"' && (nested || c != '”')) {
      nested = !nested;
      plain.append(c);
    } else {
      quote = quote == '"' ? 0 : quote;
      plain.append('"');
    }
  }

  private boolean followsName(int at) {
    return at > 0
        && (Character.isLetterOrDigit(text.charAt(at - 1)) || text.charAt(at - 1) == '\'');
  }

  private boolean insideWord(int at) {
    return followsName(at) && at + 1 < text.length() && Character.isLetter(text.charAt(at + 1));
  }
}
