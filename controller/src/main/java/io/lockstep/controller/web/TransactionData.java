package io.lockstep.controller.web;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Lists;
import com.google.common.primitives.Longs;
import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.OwnershipChange;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.view.TransactionViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The dashboard's data about transactions, cut to sizes that a page can show. */
final class TransactionData {
  static final int MAX_LISTED = 200;

  /** How many transactions a search covers. It is limited because an open page repeats it often. */
  static final int MAX_SEARCHED = 10_000;

  static final int MAX_PROPOSALS = 50;
  static final int MAX_LINES_PER_PROPOSAL = 100;

  private TransactionData() {}

  /** Lists transactions newest first. A transaction whose index is the search text comes first. */
  static WebResponse list(AuthorizedState access, WebRequest request) throws BadInput {
    long limit = request.number("limit", MAX_LISTED);
    State state = access.state();
    TextSearch search = TextSearch.of(request);
    String status = request.parameter("status");
    boolean unfinished = status.equals("unfinished");
    Predicate<Transaction> shown =
        each ->
            (!unfinished || !each.isFinished())
                && (!status.equals("aborted") || each.status() == TransactionStatus.ABORTED)
                && access.sees(each);
    Stream<Transaction> candidates =
        unfinished ? Lists.reverse(state.open().values()).stream() : newest(state);
    Transaction named = named(state, request.parameter("search"));
    List<Transaction> found = new ArrayList<>(Stream.ofNullable(named).filter(shown).toList());
    candidates
        .filter(each -> named == null || each.index() != named.index())
        .filter(shown)
        .filter(each -> search.finds(() -> texts(access, each)))
        .limit(limit + 1)
        .forEach(found::add);
    return DashboardJson.object(
        json -> {
          items(json, "items", access, found.stream().limit(limit).toList());
          json.writeBooleanField("more", found.size() > limit);
          if (!unfinished && state.lastTransaction() > MAX_SEARCHED) {
            json.writeNumberField("searched", MAX_SEARCHED);
          }
        });
  }

  /** One transaction with some of its proposals, unfinished proposals first. */
  static WebResponse one(AuthorizedState access, WebRequest request) throws BadInput, Refused {
    Transaction transaction = access.transaction(request.number("index", Long.MAX_VALUE));
    TextSearch search = TextSearch.of(request);
    List<String> matching =
        access.targets(transaction).stream()
            .filter(search::finds)
            .sorted(
                Comparator.comparing(
                    name -> transaction.proposal(name).getState() == PhaseState.COMPLETE))
            .toList();
    List<String> shown = matching.stream().limit(MAX_PROPOSALS).toList();
    var view = TransactionViews.withProposals(access, transaction, shown, true);
    int leftOut = view.getProposalsBuilderList().stream().mapToInt(TransactionData::shorten).sum();
    return DashboardJson.object(
        json -> {
          members(json, access, transaction, view);
          json.writeNumberField("matching", matching.size());
          json.writeNumberField("linesLeftOut", leftOut);
          json.writeNumberField("now", System.currentTimeMillis());
        });
  }

  static void items(
      JsonGenerator json, String name, AuthorizedState access, List<Transaction> transactions)
      throws IOException {
    json.writeArrayFieldStart(name);
    for (Transaction transaction : transactions) {
      json.writeStartObject();
      members(json, access, transaction, TransactionViews.summary(access, transaction));
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  /**
   * Writes a transaction's fields. Of its target names, which may be thousands, only the first is
   * sent.
   */
  private static void members(
      JsonGenerator json,
      AuthorizedState access,
      Transaction transaction,
      io.lockstep.api.v1.Transaction.Builder view)
      throws IOException {
    List<String> targets = access.targets(transaction);
    DashboardJson.message(
        json, "transaction", view.clearTargets().addAllTargets(targets.stream().limit(1).toList()));
    json.writeNumberField("targets", targets.size());
    json.writeNumberField(
        "waiting",
        transaction.isFinished()
            ? 0
            : targets.stream()
                .filter(name -> transaction.proposal(name).getState() == PhaseState.IN_PROGRESS)
                .count());
  }

  private static Stream<Transaction> newest(State state) {
    return LongStream.range(0, Math.min(MAX_SEARCHED, state.lastTransaction()))
        .mapToObj(age -> state.transaction(state.lastTransaction() - age))
        .filter(Objects::nonNull);
  }

  private static @Nullable Transaction named(State state, String text) {
    Long index = Longs.tryParse(text.startsWith("#") ? text.substring(1) : text);
    return index == null ? null : state.transaction(index);
  }

  /**
   * The searchable texts. They hold only what the caller may see, so a search reveals nothing more.
   */
  private static Stream<String> texts(AuthorizedState access, Transaction transaction) {
    return Stream.concat(
        Stream.of(
            transaction.stored().getComment(),
            transaction.stored().getUser(),
            transaction.type().name()),
        access.targets(transaction).stream());
  }

  /** Shortens a proposal's diff, and returns how many lines were left out. */
  private static int shorten(Proposal.Builder proposal) {
    int all = proposal.getDiffCount() + proposal.getOwnershipCount();
    List<OwnershipChange> owners =
        proposal.getOwnershipList().stream().limit(MAX_LINES_PER_PROPOSAL).toList();
    List<Difference> kept =
        proposal.getDiffList().stream()
            .limit(MAX_LINES_PER_PROPOSAL)
            .map(
                line ->
                    line.toBuilder()
                        .setBefore(DashboardJson.brief(line.getBefore()))
                        .setAfter(DashboardJson.brief(line.getAfter()))
                        .build())
            .toList();
    proposal.clearDiff().addAllDiff(kept).clearOwnership().addAllOwnership(owners);
    return all - kept.size() - owners.size();
  }
}
