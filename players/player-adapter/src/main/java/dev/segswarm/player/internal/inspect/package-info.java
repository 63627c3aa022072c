/** Says what one manifest holds, without following any of its URLs. For one calling thread. */
@NullMarked
package dev.segswarm.player.internal.inspect;

import org.jspecify.annotations.NullMarked;
