// java.util.regex. `driven` in real.py has the protocol.

import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.function.BooleanSupplier;
import java.util.regex.*;

class JavaDriver {
    static final Map<Character, Integer> FLAGS = Map.of(
        'i', Pattern.CASE_INSENSITIVE, 'm', Pattern.MULTILINE, 's', Pattern.DOTALL, 'x', Pattern.COMMENTS,
        'u', Pattern.UNICODE_CASE, 'd', Pattern.UNIX_LINES, 'U', Pattern.UNICODE_CHARACTER_CLASS);

    static char attempt(BooleanSupplier match) {
        try {
            return match.getAsBoolean() ? '1' : '0';
        } catch (StackOverflowError | RuntimeException failure) {
            return '?';
        }
    }

    static String answer(List<String> fields) {
        Pattern pattern;
        try {
            pattern = Pattern.compile(fields.get(1), fields.get(0).chars().map(c -> FLAGS.get((char) c)).sum());
        } catch (PatternSyntaxException error) {
            return "!" + error.getDescription().replace('\n', ' ');
        } catch (RuntimeException failure) {
            return "?";
        }
        var answers = new StringBuilder("=");
        for (var word : fields.subList(2, fields.size() - 1)) {
            answers.append(attempt(pattern.matcher(word)::matches)).append(attempt(pattern.matcher(word)::find));
        }
        return answers.toString();
    }

    public static void main(String[] arguments) {
        System.out.println("ready");
        for (var lines = new Scanner(System.in); lines.hasNextLine(); ) {
            System.out.println(answer(Arrays.stream(lines.nextLine().split(",", -1))
                .map(hex -> new String(HexFormat.of().parseHex(hex), StandardCharsets.UTF_8)).toList()));
        }
    }
}
