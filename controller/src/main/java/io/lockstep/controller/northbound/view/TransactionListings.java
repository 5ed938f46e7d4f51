package io.lockstep.controller.northbound.view;

import io.lockstep.api.v1.ListProposalsRequest;
import io.lockstep.api.v1.ListProposalsResponse;
import io.lockstep.api.v1.ListTransactionsRequest;
import io.lockstep.api.v1.ListTransactionsResponse;
import io.lockstep.api.v1.Proposal;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import io.lockstep.model.tree.SortedTree;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;

/** The newest transactions and proposals that match a request. */
public final class TransactionListings {
  static final int MAX_ITEMS = 10_000;
  private static final int DEFAULT_ITEMS = 100;

  private TransactionListings() {}

  public static ListTransactionsResponse transactions(
      AuthorizedState access, ListTransactionsRequest request) throws BadInput {
    State state = access.state();
    access.requireNamed(List.of(request.getTarget()));
    int limit = limit(request.getLimit());
    long before = request.getBefore() <= 0 ? Long.MAX_VALUE : request.getBefore();
    Predicate<Transaction> wanted =
        transaction ->
            request.getTarget().isEmpty()
                ? access.sees(transaction)
                : transaction.proposals().contains(request.getTarget())
                    && access.sees(transaction, request.getTarget());
    List<Transaction> found = newest(state.open(), before, wanted, limit);
    if (!request.getUnfinished()) {
      found.addAll(newest(state.history(), before, wanted, limit));
    }
    found.sort(Comparator.comparingLong(Transaction::index));
    ListTransactionsResponse.Builder response = ListTransactionsResponse.newBuilder();
    found
        .subList(Math.max(0, found.size() - limit), found.size())
        .forEach(
            transaction -> response.addTransactions(TransactionViews.summary(access, transaction)));
    return response.build();
  }

  public static ListProposalsResponse proposals(
      AuthorizedState access, ListProposalsRequest request) throws BadInput, Refused {
    int limit = limit(request.getLimit());
    State state = access.state();
    Target target = access.target(request.getTarget());
    Deque<Proposal> found = new ArrayDeque<>();
    Transaction at = state.transaction(target.stored().getLatest());
    while (at != null && found.size() < limit) {
      found.push(TransactionViews.proposal(access, at, target.name()).build());
      at = state.transaction(at.proposal(target.name()).getPrevious());
    }
    return ListProposalsResponse.newBuilder().addAllProposals(found).build();
  }

  private static List<Transaction> newest(
      SortedTree<Long, Transaction> all, long before, Predicate<Transaction> wanted, int limit) {
    List<Transaction> found = new ArrayList<>();
    for (int place = all.rank(before) - 1; place >= 0 && found.size() < limit; place--) {
      Transaction transaction = all.values().get(place);
      if (wanted.test(transaction)) {
        found.add(transaction);
      }
    }
    return found;
  }

  static int limit(int asked) throws BadInput {
    if (asked < 0 || asked > MAX_ITEMS) {
      throw new BadInput("a list has a limit of " + MAX_ITEMS + " items; ask for it in pages");
    }
    return asked == 0 ? DEFAULT_ITEMS : asked;
  }
}
