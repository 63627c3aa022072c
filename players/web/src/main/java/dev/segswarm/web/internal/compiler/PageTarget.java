package dev.segswarm.web.internal.compiler;

import java.util.Set;
import java.util.TreeSet;
import org.teavm.backend.javascript.JavaScriptTarget;
import org.teavm.backend.javascript.TeaVMJavaScriptHost;
import org.teavm.model.BasicBlock;
import org.teavm.model.ClassHolder;
import org.teavm.model.Instruction;
import org.teavm.model.ListableClassHolderSource;
import org.teavm.model.MethodReader;
import org.teavm.model.Program;
import org.teavm.model.instructions.CastInstruction;
import org.teavm.vm.BuildTarget;

/**
 * TeaVM's strict output, made smaller. Every array index is checked, since JavaScript would read
 * past an end in silence. Nulls and casts are left to JavaScript, which throws where a null or a
 * missing method is used. TeaVM finds the interface only if this class names it.
 */
final class PageTarget extends JavaScriptTarget implements TeaVMJavaScriptHost {
  /** This is where TeaVM adds its checks for null. */
  @Override
  public void beforeInlining(Program program, MethodReader method) {}

  @Override
  public void afterOptimizations(Program program, MethodReader method) {
    for (BasicBlock block : program.getBasicBlocks()) {
      for (Instruction instruction : block) {
        if (instruction instanceof CastInstruction cast) {
          cast.setWeak(true);
        }
      }
    }
  }

  /** In the order of their names, related classes come close enough for gzip to see both. */
  @Override
  public void emit(ListableClassHolderSource classes, BuildTarget target, String fileName) {
    Set<String> ordered = new TreeSet<>(classes.getClassNames());
    ListableClassHolderSource inOrder =
        new ListableClassHolderSource() {
          @Override
          public Set<String> getClassNames() {
            return ordered;
          }

          @Override
          public ClassHolder get(String name) {
            return classes.get(name);
          }
        };
    super.emit(inOrder, target, fileName);
  }
}
