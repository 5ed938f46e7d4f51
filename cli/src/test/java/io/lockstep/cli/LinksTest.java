package io.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's relative links work, both in the source tree and in the release archive. */
class LinksTest {
  private static final Pattern CODE_BLOCK = Pattern.compile("(?ms)^ *```.*?^ *```");
  private static final Pattern LINK = Pattern.compile("]\\(([^)\\s]+)\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)$");
  private static final Pattern INCLUDE = Pattern.compile("<include>(.*?)</include>");

  static List<String> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Shell.PROJECT.resolve("docs"))) {
      return Stream.concat(
              Stream.of("README.md", "CONTRIBUTING.md"),
              docs.map(file -> "docs/" + file.getFileName()).filter(name -> name.endsWith(".md")))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyRelativeLinkLeadsToAFileAndHeadingInTheArchive(String name) throws IOException {
    Path page = Shell.PROJECT.resolve(name);
    assertThat(isInArchive(page)).as("%s is in the archive", name).isTrue();
    assertThat(matches(LINK, prose(page)).stream().map(URI::create))
        .filteredOn(link -> !link.isAbsolute())
        .allSatisfy(link -> checkLink(page, link));
  }

  private static void checkLink(Path page, URI link) throws IOException {
    Path file = link.getPath().isEmpty() ? page : page.resolveSibling(link.getPath()).normalize();
    assertThat(file).exists();
    assertThat(isInArchive(file)).as("%s is in the archive", file).isTrue();
    if (link.getFragment() != null) {
      assertThat(matches(HEADING, prose(file)).stream().map(LinksTest::anchor))
          .contains(link.getFragment());
    }
  }

  private static boolean isInArchive(Path file) throws IOException {
    Path relative = Shell.PROJECT.relativize(file);
    // The pattern "examples/**" matches a folder's contents, and not the folder itself.
    Path shipped = Files.isDirectory(file) ? relative.resolve("file") : relative;
    String assembly = Files.readString(Shell.PROJECT.resolve("cli/src/archive/release.xml"));
    return matches(INCLUDE, assembly).stream()
        .anyMatch(glob -> file.getFileSystem().getPathMatcher("glob:" + glob).matches(shipped));
  }

  /** The anchor that GitHub gives a heading. */
  private static String anchor(String heading) {
    return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-');
  }

  private static String prose(Path page) throws IOException {
    return CODE_BLOCK.matcher(Files.readString(page)).replaceAll("");
  }

  private static List<String> matches(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(match -> match.group(1)).toList();
  }
}
