package io.lockstep.cli.files;

import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.parser.Parser;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/**
 * Reads YAML from the parser's events, so that no type is guessed: {@code no}, {@code 010} and
 * {@code 1.10} stay as typed. Supports aliases and merge keys, and never creates an object from a
 * tag.
 */
final class YamlFileReader {
  /** What an alias stands for, and what it adds to the file's size and depth. */
  private record Anchored(FileNode node, long items, long characters, int height) {}

  private final Parser in;
  private final FileSizeLimit size = new FileSizeLimit();
  private final Map<Anchor, Anchored> anchors = new HashMap<>();
  private int deepest;
  private int line = 1;

  private YamlFileReader(String text) {
    // With a smaller buffer the parser takes quadratic time over a long scalar.
    LoadSettings settings =
        LoadSettings.builder()
            .setBufferSize(text.length() + 1)
            .setCodePointLimit(Integer.MAX_VALUE)
            .build();
    in = new ParserImpl(settings, new StreamReader(settings, text));
  }

  /** Reads a file that must hold at most one document. */
  static FileNode read(String text) throws FileError {
    List<FileNode> documents = documents(text);
    if (documents.size() > 1) {
      throw new FileError(
          documents.get(1).line(), "a second YAML document begins; a file holds only one");
    }
    return documents.isEmpty() ? new FileNode.Nothing(1) : documents.get(0);
  }

  /** Returns the documents that are not empty. */
  static List<FileNode> documents(String text) throws FileError {
    YamlFileReader reader = new YamlFileReader(text);
    try {
      return reader.stream();
    } catch (MarkedYamlEngineException e) {
      int line = e.getProblemMark().map(Mark::getLine).orElse(reader.line - 1) + 1;
      // The parser reads "key:" plus a no-break space as one word, and fails only on the next line.
      boolean pasted =
          text.lines()
              .skip(Math.max(0, line - 2))
              .limit(2)
              .anyMatch(near -> near.contains("\u00a0"));
      String hint =
          pasted
              ? "; this line or the one above has a no-break space, which YAML takes for a letter"
              : "";
      boolean hasExpression =
          text.lines().skip(line - 1L).limit(1).anyMatch(at -> at.contains("${"));
      throw new FileError(line, "malformed YAML: " + reason(e, hasExpression) + hint);
    } catch (ReaderException e) {
      int at = Math.max(0, text.indexOf(e.getCodePoint()));
      int line = 1 + (int) text.chars().limit(at).filter(c -> c == '\n').count();
      throw new FileError(
          line, "malformed YAML: it cannot hold the character U+%04X".formatted(e.getCodePoint()));
    } catch (YamlEngineException | IllegalArgumentException e) {
      throw new FileError(
          reader.line,
          "malformed YAML: " + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
    }
  }

  private static String reason(MarkedYamlEngineException e, boolean hasExpression) {
    String context = Objects.requireNonNullElse(e.getContext(), "");
    if (String.valueOf(e.getProblem()).contains("TAB")) {
      return "indent with spaces, not with tabs";
    }
    if (context.contains("alias")) {
      return "a value that begins with * needs quotes";
    }
    String problem = (e.getProblem() + " " + context).strip();
    if (context.contains("flow")) {
      return problem
          + "; inside [ ] or { }, "
          + (hasExpression ? "a value with ${" : "a path with keys")
          + " needs quotes";
    }
    return problem.startsWith("mapping values are not allowed")
        ? problem + "; check the indentation, or put quotes around a value that holds \": \""
        : problem;
  }

  private List<FileNode> stream() throws FileError {
    List<FileNode> documents = new ArrayList<>();
    next();
    while (next().getEventId() == Event.ID.DocumentStart) {
      FileNode document = node(1);
      if (!(document instanceof FileNode.Nothing)) {
        documents.add(document);
      }
      next();
    }
    return documents;
  }

  private FileNode node(int depth) throws FileError {
    NodeEvent event = (NodeEvent) next();
    if (event instanceof AliasEvent alias) {
      return alias(alias.getAlias(), depth);
    }
    long items = size.items();
    long characters = size.characters();
    int deepestAround = deepest;
    deepest = depth - 1;
    FileNode node = event instanceof ScalarEvent scalar ? scalar(scalar) : collection(event, depth);
    int height = deepest - depth + 1;
    deepest = Math.max(deepest, deepestAround);
    Anchored anchored =
        new Anchored(node, size.items() - items, size.characters() - characters, height);
    event.getAnchor().ifPresent(anchor -> anchors.put(anchor, anchored));
    return node;
  }

  private FileNode alias(Anchor name, int depth) throws FileError {
    Anchored anchored = anchors.get(name);
    if (anchored == null) {
      throw new FileError(
          line,
          "no anchor %s is complete before this alias; a value that begins with * needs quotes"
              .formatted(ErrorText.quote(name.getValue())));
    }
    size.add(line, anchored.items, anchored.characters);
    noteDepth(depth + anchored.height - 1);
    return anchored.node;
  }

  private FileNode scalar(ScalarEvent event) throws FileError {
    String text = event.getValue();
    size.add(line, 1, text.length());
    String tag = event.getTag().orElse("!");
    if (!tag.equals("!") && !tag.startsWith("tag:yaml.org,2002:")) {
      throw new FileError(
          line,
          "the tag "
              + ErrorText.quote(tag)
              + " is not known; a value that begins with ! needs quotes");
    }
    FileNode.Form untagged = event.isPlain() ? FileNode.Form.PLAIN : FileNode.Form.QUOTED;
    return event.isPlain() && (text.isEmpty() || text.equals("~"))
        ? new FileNode.Nothing(line)
        : new FileNode.Scalar(
            line, text, event.getTag().isPresent() ? FileNode.Form.TAGGED : untagged);
  }

  private FileNode collection(Event start, int depth) throws FileError {
    size.add(line, 1, 0);
    noteDepth(depth);
    return start.getEventId() == Event.ID.SequenceStart ? sequence(depth) : mapping(depth);
  }

  private FileNode sequence(int depth) throws FileError {
    int start = line;
    List<FileNode> items = new ArrayList<>();
    boolean startsWithNull = isPlain("null");
    while (!in.checkEvent(Event.ID.SequenceEnd)) {
      items.add(node(depth + 1));
    }
    next();
    // [null] is the value of YANG's type empty. Anywhere else null is a word like any other.
    return new FileNode.Sequence(
        start,
        startsWithNull && items.size() == 1
            ? List.of(new FileNode.Nothing(start))
            : List.copyOf(items));
  }

  private FileNode mapping(int depth) throws FileError {
    int start = line;
    MappingBuilder members = new MappingBuilder();
    List<FileNode> merged = new ArrayList<>();
    while (!in.checkEvent(Event.ID.MappingEnd)) {
      boolean merges = isPlain("<<");
      if (!(node(depth + 1) instanceof FileNode.Scalar name)) {
        throw new FileError(line, "a key must be plain text; {{ templates }} are not filled in");
      }
      FileNode value = node(depth + 1);
      if (merges) {
        merged.addAll(
            value instanceof FileNode.Sequence several ? several.items() : List.of(value));
      } else {
        members.add(new FileNode.Member(name.line(), name.text(), value));
      }
    }
    next();
    for (FileNode source : merged) {
      if (!(source instanceof FileNode.Mapping mapping)) {
        throw new FileError(source.line(), "<< takes a mapping, or a list of them");
      }
      mapping.members().forEach(members::addIfAbsent);
    }
    return members.mapping(start);
  }

  private void noteDepth(int depth) throws FileError {
    FileSizeLimit.requireDepth(line, depth);
    deepest = Math.max(deepest, depth);
  }

  private boolean isPlain(String word) {
    return in.peekEvent() instanceof ScalarEvent scalar
        && scalar.isPlain()
        && scalar.getValue().equals(word);
  }

  private Event next() {
    Event event = in.next();
    line = event.getStartMark().map(Mark::getLine).orElse(line - 1) + 1;
    return event;
  }
}
