package io.lockstep.controller.core;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.Lab;
import java.util.List;

/** The core alone, with one live node and targets of the lab model whose devices never answer. */
final class LabCore {
  private final Decider decider = new Decider(new Schemas(), StateLimits.DEFAULT);
  private State state = State.EMPTY;

  LabCore(List<String> targets) {
    for (Command founding : Commands.founding()) {
      Command.Builder command = founding.toBuilder();
      if (command.hasAddModel()) {
        command.setAddModel(Schemas.stored(Commands.MODEL, Lab.source(), Lab.schema()));
      }
      decide(command, 1);
    }
    decide(Command.newBuilder().setMember(StoredMember.newBuilder().setId("n1").setLive(true)), 1);
    decide(
        Commands.add(
            targets.stream().map(name -> Commands.registration(name, name, false, false)).toList()),
        1);
  }

  State state() {
    return state;
  }

  Entry decide(Command.Builder command, long now) {
    Decider.Decision decision = decider.decide(state, List.of(command.build()), now);
    state = decision.state();
    return decision.entry();
  }
}
