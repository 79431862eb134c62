<?xml version="1.0" encoding="utf-8"?>
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <version>1</version>
    <date>2026-01-01</date>
    <language>und-Latn</language>
    <scope type="domain">[Please fill in the TLD]</scope>
    <unicode-version>6.3.0</unicode-version>
    <description type="text/html"><![CDATA[
      <p>An example for trying lvt. It is not any registry's policy, and not one of ICANN's references.</p>
      <div class="instructions"><p>Remove the letters that your language does not use.</p></div>
      <p>Registry: [Please fill in the registry's name]</p>
    ]]></description>
  </meta>
  <data>
    <char cp="002D" />
    <range first-cp="0030" last-cp="0039" />
    <range first-cp="0061" last-cp="007A" />
    <char cp="0073 0073">
      <var cp="00DF" type="blocked" />
    </char>
    <char cp="00DF" not-when="at-start">
      <var cp="0073 0073" type="blocked" />
    </char>
    <char cp="00E4" />
    <char cp="00E5" />
    <char cp="00E9" />
    <char cp="00F6">
      <var cp="00F8" type="blocked" />
    </char>
    <char cp="00F8">
      <var cp="00F6" type="blocked" />
    </char>
    <char cp="00FC" />
  </data>
  <rules>
    <rule name="at-start" comment="no word starts with a sharp s">
      <look-behind>
        <start />
      </look-behind>
      <anchor />
    </rule>
    <action disp="blocked" any-variant="blocked" />
  </rules>
</lgr>
