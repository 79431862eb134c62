<?xml version="1.0" encoding="utf-8"?>
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <version>1</version>
    <date>2026-01-15</date>
    <language>und-Cyrl</language>
    <unicode-version>11.0.0</unicode-version>
    <description type="text/plain">An example of a reference for the Cyrillic script. It is no registry's policy, and not one of ICANN's.</description>
  </meta>
  <data>
    <char cp="002D"/>
    <range first-cp="0030" last-cp="0039"/>
    <char cp="0061" comment="not in the repertoire: only a variant">
      <var cp="0061" type="out-of-repertoire-var"/>
      <var cp="0430" type="blocked"/>
    </char>
    <char cp="0063" comment="not in the repertoire: only a variant">
      <var cp="0063" type="out-of-repertoire-var"/>
      <var cp="0441" type="blocked"/>
    </char>
    <char cp="0065" comment="not in the repertoire: only a variant">
      <var cp="0065" type="out-of-repertoire-var"/>
      <var cp="0435" type="blocked"/>
    </char>
    <char cp="006F" comment="not in the repertoire: only a variant">
      <var cp="006F" type="out-of-repertoire-var"/>
      <var cp="043E" type="blocked"/>
    </char>
    <char cp="0070" comment="not in the repertoire: only a variant">
      <var cp="0070" type="out-of-repertoire-var"/>
      <var cp="0440" type="blocked"/>
    </char>
    <char cp="0078" comment="not in the repertoire: only a variant">
      <var cp="0078" type="out-of-repertoire-var"/>
      <var cp="0445" type="blocked"/>
    </char>
    <char cp="0079" comment="not in the repertoire: only a variant">
      <var cp="0079" type="out-of-repertoire-var"/>
      <var cp="0443" type="blocked"/>
    </char>
    <char cp="0430">
      <var cp="0061" type="blocked"/>
    </char>
    <char cp="0431"/>
    <char cp="0432"/>
    <char cp="0433"/>
    <char cp="0434"/>
    <char cp="0435">
      <var cp="0065" type="blocked"/>
    </char>
    <char cp="0436"/>
    <char cp="0437"/>
    <char cp="0438"/>
    <char cp="0439"/>
    <char cp="043A"/>
    <char cp="043B"/>
    <char cp="043C"/>
    <char cp="043D"/>
    <char cp="043E">
      <var cp="006F" type="blocked"/>
    </char>
    <char cp="043F"/>
    <char cp="0440">
      <var cp="0070" type="blocked"/>
    </char>
    <char cp="0441">
      <var cp="0063" type="blocked"/>
    </char>
    <char cp="0442"/>
    <char cp="0443">
      <var cp="0079" type="blocked"/>
    </char>
    <char cp="0444"/>
    <char cp="0445">
      <var cp="0078" type="blocked"/>
    </char>
    <char cp="0446"/>
    <char cp="0447"/>
    <char cp="0448"/>
    <char cp="0449"/>
    <char cp="044A"/>
    <char cp="044B"/>
    <char cp="044C"/>
    <char cp="044D"/>
    <char cp="044E"/>
    <char cp="044F"/>
  </data>
  <rules>
    <action disp="invalid" any-variant="out-of-repertoire-var"/>
    <action disp="blocked" any-variant="blocked"/>
  </rules>
</lgr>
