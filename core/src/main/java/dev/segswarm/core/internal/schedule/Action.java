package dev.segswarm.core.internal.schedule;

import java.util.List;

/** One step of a plan, for the segment with the given number. */
public sealed interface Action {
  long number();

  /** Starts one request to the origin. */
  record FetchFromOrigin(long number, long pieces) implements Action {}

  /** Asks the origin again for the next piece of a late transfer. The first to deliver goes on. */
  record RaceOrigin(long number) implements Action {}

  /** With some probability, fetches the segment or one of the others, which are as good. */
  record FetchByChance(long number, List<Long> others, double probability) implements Action {}

  /** Ends the segment's transfers from the origin. Their bytes are kept. */
  record StopOrigin(long number) implements Action {}

  /** Until the next pass, peers may be asked for bytes that they can bring by the last call. */
  record AskPeers(long number, long lastCall) implements Action {}

  /** Withdraws the requests to peers, and makes no new ones before the given time. */
  record StopPeers(long number, long until) implements Action {}

  /** Plans again as soon as another peer has said what it has. */
  record AwaitAnswers(long number) implements Action {}

  /** Notes that the segment can wait no longer, perhaps only because of the reserve. */
  record MarkUrgent(long number, boolean forReserve) implements Action {}

  /** Notes that this node fetches the segment for its neighbours. */
  record Elect(long number) implements Action {}

  /** Drops peers' bytes whose check has failed or is overdue. */
  record DropUnchecked(long number) implements Action {}

  /** Fails the segment, which no peer has sent and which the origin may not be asked for. */
  record GiveUp(long number) implements Action {}
}
