package dev.segswarm.transport.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** One end of a link, with all that its listener heard. */
class End implements LinkListener {
  static final int PATIENCE_SECONDS = 60;

  final CompletableFuture<String> description = new CompletableFuture<>();
  final CompletableFuture<String> opened = new CompletableFuture<>();
  final CompletableFuture<String> closed = new CompletableFuture<>();
  final BlockingQueue<ByteBuffer> messages = new LinkedBlockingQueue<>();
  final Semaphore drained = new Semaphore(0);
  Link link;

  record Pair(End offerer, End answerer) {}

  static End offer(LinkFactory links) {
    End end = new End();
    end.link = links.offer(end);
    return end;
  }

  static End answer(LinkFactory links, String offer) {
    End end = new End();
    end.link = links.answer(offer, end);
    return end;
  }

  static Pair connect(LinkFactory offering, LinkFactory answering) {
    return connect(offer(offering), answering, new End());
  }

  static Pair connect(End offerer, LinkFactory answering, End answerer) {
    answerer.link = answering.answer(await(offerer.description), answerer);
    offerer.link.accept(await(answerer.description));
    await(offerer.opened);
    await(answerer.opened);
    return new Pair(offerer, answerer);
  }

  static <T> T await(CompletableFuture<T> future) {
    return future.copy().orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
  }

  static List<Candidate> candidates(String sdp) {
    return sdp.lines()
        .filter(line -> line.startsWith("a=candidate"))
        .map(Candidate::parse)
        .toList();
  }

  void send(String text) {
    link.send(List.of(StandardCharsets.UTF_8.encode(text)));
  }

  ByteBuffer next() throws InterruptedException {
    ByteBuffer message = messages.poll(PATIENCE_SECONDS, TimeUnit.SECONDS);
    assertThat(message).as("the next message").isNotNull();
    return message;
  }

  String nextText() throws InterruptedException {
    return StandardCharsets.UTF_8.decode(next()).toString();
  }

  @Override
  public void onDescription(String sdp) {
    description.complete(sdp);
  }

  @Override
  public void onOpen(String remoteAddress) {
    opened.complete(remoteAddress);
  }

  @Override
  public void onMessage(List<ByteBuffer> parts) {
    messages.addAll(parts);
  }

  @Override
  public void onDrained() {
    drained.release();
  }

  @Override
  public void onClosed(String reason) {
    description.completeExceptionally(new AssertionError(reason));
    opened.completeExceptionally(new AssertionError(reason));
    closed.complete(reason);
  }
}
