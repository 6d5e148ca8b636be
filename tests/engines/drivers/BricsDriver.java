// dk.brics.automaton, whose syntax Lucene has. `driven` in real.py has the protocol.

import dk.brics.automaton.*;
import java.nio.charset.StandardCharsets;
import java.util.*;

class BricsDriver {
    static String answer(List<String> fields) {
        Automaton automaton;
        try {
            automaton = new RegExp(fields.get(1), RegExp.ALL).toAutomaton();
        } catch (IllegalArgumentException error) {
            return "!" + String.valueOf(error.getMessage()).replace('\n', ' ');
        } catch (StackOverflowError | OutOfMemoryError | RuntimeException failure) {
            return "?";
        }
        var answers = new StringBuilder("=");
        for (var word : fields.subList(2, fields.size() - 1)) {
            answers.append(automaton.run(word) ? "1?" : "0?");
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
