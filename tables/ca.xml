<?xml version="1.0" encoding="utf-8"?>
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <version>1</version>
    <date>2026-01-01</date>
    <language>ca</language>
    <unicode-version>6.3.0</unicode-version>
    <description>An example for trying lvt. It is not any registry's policy.
      The holder of a name with accents may also use it without them.</description>
  </meta>
  <data>
    <char cp="002D" />
    <range first-cp="0030" last-cp="0039" />
    <char cp="0061">
      <var cp="00E0" type="blocked" />
    </char>
    <range first-cp="0062" last-cp="0064" />
    <char cp="0065">
      <var cp="00E8" type="blocked" />
      <var cp="00E9" type="blocked" />
    </char>
    <range first-cp="0066" last-cp="007A" />
    <char cp="00B7" when="between-l" comment="MIDDLE DOT" />
    <char cp="00E0" tag="accented">
      <var cp="0061" type="plain" />
    </char>
    <char cp="00E7" />
    <char cp="00E8" tag="accented">
      <var cp="0065" type="plain" />
      <var cp="00E9" type="blocked" />
    </char>
    <char cp="00E9" tag="accented">
      <var cp="0065" type="plain" />
      <var cp="00E8" type="blocked" />
    </char>
  </data>
  <rules>
    <class name="accented" from-tag="accented" />
    <rule name="between-l" comment="the dot of l·l">
      <look-behind>
        <char cp="006C" />
      </look-behind>
      <anchor />
      <look-ahead>
        <char cp="006C" />
      </look-ahead>
    </rule>
    <rule name="accents-in-a-row">
      <class by-ref="accented" count="2" />
    </rule>
    <action disp="invalid" match="accents-in-a-row" comment="two accented vowels never meet" />
    <action disp="blocked" any-variant="blocked" />
    <action disp="allocatable" all-variants="plain" />
  </rules>
</lgr>
