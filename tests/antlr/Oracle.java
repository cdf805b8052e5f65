import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EmptyStackException;
import java.util.StringJoiner;
import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Lexer;
import org.antlr.v4.runtime.ListTokenSource;
import org.antlr.v4.runtime.ParserInterpreter;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.RuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.atn.Transition;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.antlr.v4.tool.Grammar;
import org.antlr.v4.tool.LexerGrammar;

/**
 * ANTLR's answers for `compare.py`, from its interpreters.
 *
 * <p>A request is one line of fields between tabs: a lexer grammar or nothing, a parser grammar or
 * a combined one, and the inputs. The reply is one line of JSON: null if ANTLR refuses the grammar,
 * or else for each input its tree as [rule, child...] or one of the strings below.
 */
public class Oracle {
    static final String REJECTED = "\"rejected\"";
    /** The first rule ended without an error, and left tokens over. */
    static final String PREFIX = "\"prefix\"";
    /** ANTLR loops or throws, or does what Spinney is not meant to follow. */
    static final String SKIPPED = "\"skipped\"";

    /** How often a parser may look at a token before it is taken to be in a loop. */
    static final int MOST_LOOKS = 20_000;

    static class Skip extends RuntimeException {}

    public static void main(String[] arguments) throws IOException {
        var requests = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = requests.readLine()) != null; ) {
            System.out.println(reply(line.split("\t", -1)));
        }
    }

    static String reply(String[] fields) {
        Grammar lexer, parser;
        try {
            if (fields[0].isEmpty()) {
                lexer = parser = new Grammar(fields[1]);
            } else {
                lexer = new LexerGrammar(fields[0]);
                // The vocabulary is handed over, so there is no file of tokens to name.
                String text = fields[1].replaceFirst("options \\{tokenVocab=\\w+;\\}", "");
                parser = new Grammar(text, (LexerGrammar) lexer);
            }
        } catch (org.antlr.runtime.RecognitionException | RuntimeException refusal) {
            return "null";
        }
        boolean hasLexer = lexer.isLexer() || lexer.implicitLexer != null;
        if (!hasLexer || lexer.tool.getNumErrors() + parser.tool.getNumErrors() > 0) {
            return "null";
        }
        var answers = new StringJoiner(",", "[", "]");
        for (String input : Arrays.copyOfRange(fields, 2, fields.length)) {
            try {
                answers.add(parse(parser, lex(lexer, input)));
            } catch (ParseCancellationException error) {
                answers.add(REJECTED);
            } catch (Skip | EmptyStackException | StackOverflowError error) {
                answers.add(SKIPPED);
            }
        }
        return answers.toString();
    }

    static ListTokenSource lex(Grammar grammar, String input) {
        Lexer lexer = grammar.createLexerInterpreter(CharStreams.fromString(input));
        lexer.removeErrorListeners();
        lexer.addErrorListener(new BaseErrorListener() {
            @Override
            public void syntaxError(Recognizer<?, ?> recognizer, Object symbol, int line,
                    int column, String message, RecognitionException cause) {
                throw new ParseCancellationException();
            }
        });
        var tokens = new ArrayList<Token>();
        while (true) {
            Token token = lexer.nextToken();
            tokens.add(token);
            boolean isEnd = token.getType() == Token.EOF;
            boolean isEmpty = token.getStopIndex() < token.getStartIndex();
            // An end with text has swallowed what `more` kept, and an empty token repeats for ever.
            if (isEnd != isEmpty) {
                throw new Skip();
            }
            if (isEnd) {
                return new ListTokenSource(tokens);
            }
        }
    }

    static String parse(Grammar grammar, ListTokenSource source) {
        var tokens = new CommonTokenStream(source) {
            int looks;

            @Override
            public Token LT(int offset) {
                if (++looks > MOST_LOOKS) {
                    throw new Skip();
                }
                return super.LT(offset);
            }
        };
        ParserInterpreter parser = interpreter(grammar, tokens);
        parser.removeErrorListeners();
        parser.setErrorHandler(new BailErrorStrategy());
        parser.getInterpreter().setPredictionMode(PredictionMode.LL);
        ParseTree tree = parser.parse(0);
        return tokens.LA(1) == Token.EOF ? outline(tree, parser.getRuleNames()) : PREFIX;
    }

    /** ANTLR's own fails on the end of the input at `(A | EOF)`, where a generated parser does not. */
    static ParserInterpreter interpreter(Grammar grammar, CommonTokenStream tokens) {
        ParserInterpreter own = grammar.createParserInterpreter(tokens);
        var rules = Arrays.asList(own.getRuleNames());
        return new ParserInterpreter("", own.getVocabulary(), rules, own.getATN(), tokens) {
            @Override
            public Token matchWildcard() {
                boolean isSet = getATNState().transition(0).getSerializationType() == Transition.SET;
                return isSet && tokens.LA(1) == Token.EOF ? match(Token.EOF) : super.matchWildcard();
            }
        };
    }

    /** The inputs have no character that JSON would escape. */
    static String outline(ParseTree node, String[] rules) {
        var parts = new StringJoiner(",", "[", "]");
        parts.add('"' + rules[((RuleContext) node).getRuleIndex()] + '"');
        for (int index = 0; index < node.getChildCount(); index++) {
            ParseTree child = node.getChild(index);
            if (!(child instanceof TerminalNode leaf)) {
                parts.add(outline(child, rules));
            } else if (leaf.getSymbol().getType() != Token.EOF) {
                parts.add('"' + leaf.getText() + '"');
            }
        }
        return parts.toString();
    }
}
