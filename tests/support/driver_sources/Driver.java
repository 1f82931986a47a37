// java.util.regex behind the protocol of ../drivers.py.
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.regex.*;

public class Driver {
    static final Map<Character, Integer> FLAGS = Map.of(
        'd', Pattern.UNIX_LINES, 'i', Pattern.CASE_INSENSITIVE, 'm', Pattern.MULTILINE,
        's', Pattern.DOTALL, 'u', Pattern.UNICODE_CASE, 'x', Pattern.COMMENTS,
        'U', Pattern.UNICODE_CHARACTER_CLASS);

    static String decoded(String field) {
        return new String(HexFormat.of().parseHex(field), StandardCharsets.UTF_8);
    }

    static List<Integer> span(String text, int start, int end) {
        return start < 0 ? null : List.of(text.codePointCount(0, start), text.codePointCount(0, end));
    }

    static Object find(Pattern pattern, String mode, String text) {
        Matcher matcher = pattern.matcher(text);
        List<Object> spans = new ArrayList<>();
        if (mode.equals("all")) {
            while (matcher.find()) spans.add(span(text, matcher.start(), matcher.end()));
        } else if (mode.equals("search") ? matcher.find()
                : mode.equals("match") ? matcher.lookingAt() : matcher.matches()) {
            for (int group = 0; group <= matcher.groupCount(); group++)
                spans.add(span(text, matcher.start(group), matcher.end(group)));
        }
        return spans.isEmpty() ? null : spans;
    }

    static Object answer(String[] fields) {
        int flags = 0;
        for (char letter : fields[1].toCharArray()) flags |= FLAGS.get(letter);
        Pattern pattern;
        try {
            pattern = Pattern.compile(decoded(fields[2]), flags);
        } catch (PatternSyntaxException | IndexOutOfBoundsException error) {
            return null;
        }
        List<Object> found = new ArrayList<>();
        for (int at = 3; at < fields.length; at++) {
            try {
                found.add(find(pattern, fields[0], decoded(fields[at])));
            } catch (RuntimeException | StackOverflowError error) {
                found.add("\"" + error.getClass().getSimpleName() + "\"");
            }
        }
        return found;
    }

    public static void main(String[] arguments) throws IOException {
        BufferedReader lines = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = lines.readLine()) != null; )
            System.out.println(answer(line.split(",", -1)));
    }
}
