import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Lexer;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.TokenStream;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.TerminalNode;

/**
 * A parser that ANTLR generated, as a contestant: `Run LEXER PARSER START INPUT`.
 *
 * <p>It goes from text to tree again and again, so that the compiler and ANTLR's caches are warm,
 * and reports its best round with the number of leaves. The time is elapsed time, since that of the
 * process would count the compiler's threads.
 */
public record Run(Class<?> lexerClass, Class<?> parserClass, String start, String text) {
    static final int FEWEST_ROUNDS = 3;
    static final long FEWEST_NANOSECONDS = 5_000_000_000L;

    public static void main(String[] arguments) throws Exception {
        String text = Files.readString(Path.of(arguments[3]));
        var run = new Run(Class.forName(arguments[0]), Class.forName(arguments[1]), arguments[2], text);
        PredictionMode mode = run.fastestMode();
        long best = Long.MAX_VALUE, spent = 0;
        ParseTree tree = null;
        for (int round = 0; round < FEWEST_ROUNDS || spent < FEWEST_NANOSECONDS; round++) {
            // The collector is not to copy the last tree while the next is built.
            tree = null;
            long begun = System.nanoTime();
            tree = run.parse(mode);
            long time = System.nanoTime() - begun;
            best = Math.min(best, time);
            spent += time;
        }
        System.err.println("Prediction mode: " + mode);
        System.out.println(best / 1e9 + " - " + leaves(tree));
    }

    PredictionMode fastestMode() throws ReflectiveOperationException {
        try {
            parse(PredictionMode.SLL);
            return PredictionMode.SLL;
        } catch (InvocationTargetException failure) {
            if (failure.getCause() instanceof ParseCancellationException) {
                return PredictionMode.LL;
            }
            throw failure;
        }
    }

    ParseTree parse(PredictionMode mode) throws ReflectiveOperationException {
        CharStream characters = CharStreams.fromString(text);
        var lexer = (Lexer) lexerClass.getConstructor(CharStream.class).newInstance(characters);
        var tokens = new CommonTokenStream(lexer);
        var parser = (Parser) parserClass.getConstructor(TokenStream.class).newInstance(tokens);
        parser.removeErrorListeners();
        parser.setErrorHandler(new BailErrorStrategy());
        parser.getInterpreter().setPredictionMode(mode);
        return (ParseTree) parserClass.getMethod(start).invoke(parser);
    }

    /** The end of the input is no leaf in Spinney's trees. */
    static int leaves(ParseTree node) {
        if (node instanceof TerminalNode leaf) {
            return leaf.getSymbol().getType() == Token.EOF ? 0 : 1;
        }
        int leaves = 0;
        for (int index = 0; index < node.getChildCount(); index++) {
            leaves += leaves(node.getChild(index));
        }
        return leaves;
    }
}
