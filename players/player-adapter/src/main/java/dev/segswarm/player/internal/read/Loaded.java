package dev.segswarm.player.internal.read;

import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;

/**
 * A step with all that it takes to decode it, as the origin has it. Immutable.
 *
 * @param init empty if the step has no initialization segment
 * @param keys the bytes of the AES-128 keys that the two need
 */
public record Loaded(
    Step step, SegmentBytes media, SegmentBytes init, Map<Key, SegmentBytes> keys) {}
