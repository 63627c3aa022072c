package dev.segswarm.manifest.internal.dash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ReadContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MpdPatchTest {
  private static final String URL = "http://cdn.test/v.mpd";
  private static final String FOR_IT = "mpdId='m' originalPublishTime='2026-01-01T01:00:00+01:00'";
  private static final String MPD =
      "<MPD id='m' publishTime='2026-01-01T00:00:00Z' "
          + Mpds.LIVE
          + "><PatchLocation ttl='60'>p?1</PatchLocation>"
          + "<Period id='a/b'><T><S d='1'/><S d='2'/></T></Period><Period id='2'><T/></Period></MPD>";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '¤',
      textBlock =
          """
          <add sel="/MPD/Period[@id='a/b']/T"><S d='3'/></add>            | <S d='2'/><S d='3'/></T>
          <add sel='/MPD/Period[@id=2]/T'> <S/> <S/> </add>               | <T><S/><S/></T>
          <add sel='/MPD/Period[1]/T' pos='prepend'><S/></add>            | <T><S/><S d='1'/>
          <add sel='/MPD/Period/T/S[2]' pos='before'><S/></add>           | <S d='1'/><S/><S d='2'/>
          <add sel='/d:MPD/d:Period[last()]' pos='after'><Period/></add>  | </Period><Period/></MPD>
          <add sel='/MPD/Period[2]' type='@start'>PT9S</add>              | <Period start="PT9S" id='2'>
          <replace sel='/MPD/*[2]/T/S[2]/@d'>"5"</replace>                | <S d='&quot;5&quot;'/>
          <replace sel='/MPD/PatchLocation/text()'>p?2&amp;x</replace>    | >p?2&amp;x</PatchLocation>
          <replace sel='/MPD/Period[2]/T'><U/></replace>                  | <Period id='2'><U/>
          <remove sel='/MPD/Period[2]/@id'/>                              | <Period ><T/>
          <remove sel='/MPD/Period/T/S[1]'/><remove sel='/MPD/Period/T/S[1]'/> | <T></T>
          """)
  void operationsAreAppliedInTurn(String operations, String outcome) throws ManifestException {
    assertThat(new String(patched(FOR_IT, operations).bytes(), UTF_8)).contains(outcome);
  }

  @Test
  void patchGivesThePublishTimeAndItsNamespacesAndExpires() throws ManifestException {
    Manifest mpd = patched(FOR_IT + " publishTime='2026-01-01T00:01:00Z' xmlns:ad='urn:ad'", "");

    assertThat(new String(mpd.bytes(), UTF_8)).contains("xmlns:ad=\"urn:ad\"");
    assertThat(mpd.patchUrl(Mpds.ZERO.plusSeconds(119))).isEqualTo("http://cdn.test/p?1");
    assertThat(mpd.patchUrl(Mpds.ZERO.plusSeconds(120))).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <remove sel="/MPD/Period"/>          | selects 2 elements
          <remove sel="/MPD/Period[3]"/>       | selects 0 elements
          <remove sel="//Period"/>             | not understood
          <remove sel="/MPD/Period[T]"/>       | not understood
          <move sel="/MPD"/>                   | no operation
          <remove sel="/MPD"/>                 | no element
          """)
  void patchThatDoesNotFitIsRefused(String operations, String reason) {
    assertThatThrownBy(() -> patched(FOR_IT, operations))
        .isInstanceOf(ManifestException.class)
        .hasMessageContaining(reason);
    assertThatThrownBy(() -> patched(FOR_IT.replace("01:00:00", "01:00:02"), operations))
        .hasMessageContaining("another version");
  }

  private static Manifest patched(String attributes, String operations) throws ManifestException {
    ReadContext context =
        ReadContext.of(URL).withPrevious(ManifestReader.read(MPD.getBytes(UTF_8), URL));
    return ManifestReader.read(
        ("<Patch " + attributes + ">" + operations + "</Patch>").getBytes(UTF_8), context);
  }
}
