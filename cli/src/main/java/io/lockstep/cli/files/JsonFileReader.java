package io.lockstep.cli.files;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** Reads JSON, allowing the comments and trailing commas that people leave in it. */
final class JsonFileReader {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Limits.SET_BYTES).build())
          .build();

  private final JsonParser in;
  private final FileSizeLimit size = new FileSizeLimit();

  private JsonFileReader(JsonParser in) {
    this.in = in;
  }

  static FileNode read(String text) throws FileError {
    try (JsonParser in = JSON.createParser(text)) {
      return new JsonFileReader(in).document();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private FileNode document() throws IOException, FileError {
    try {
      FileNode root = in.nextToken() == null ? new FileNode.Nothing(1) : node(1);
      if (in.nextToken() != null) {
        throw new FileError(line(), "malformed JSON: more follows the value");
      }
      return root;
    } catch (JsonProcessingException e) {
      // The rest of Jackson's message is advice to programmers.
      String reason =
          String.valueOf(e.getOriginalMessage())
              .split(" \\((start marker|for \\w+ starting|not recog)|: enable|, from `|\n", 2)[0];
      throw new FileError(
          Math.max(1, in.currentLocation().getLineNr()), "malformed JSON: " + reason);
    }
  }

  private FileNode node(int depth) throws IOException, FileError {
    int line = line();
    size.add(line, 1, 0);
    if (in.hasToken(JsonToken.VALUE_NULL)) {
      return new FileNode.Nothing(line);
    }
    if (in.currentToken().isScalarValue()) {
      return new FileNode.Scalar(
          line,
          in.getText(),
          in.hasToken(JsonToken.VALUE_STRING) ? FileNode.Form.QUOTED : FileNode.Form.LITERAL);
    }
    FileSizeLimit.requireDepth(line, depth);
    if (in.hasToken(JsonToken.START_ARRAY)) {
      List<FileNode> items = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        items.add(node(depth + 1));
      }
      return new FileNode.Sequence(line, List.copyOf(items));
    }
    MappingBuilder members = new MappingBuilder();
    while (in.nextToken() != JsonToken.END_OBJECT) {
      int nameLine = line();
      String name = in.currentName();
      size.add(nameLine, 1, 0);
      in.nextToken();
      members.add(new FileNode.Member(nameLine, name, node(depth + 1)));
    }
    return members.mapping(line);
  }

  private int line() {
    return in.currentTokenLocation().getLineNr();
  }
}
