<labReport xmlns="urn:example:lab" number="R-20931">
  <patient mrn="004217">Marit Okonjo</patient>
  <collected>2025-03-14T07:45:00+01:00</collected>
  <test loinc="2345-7" name="Glucose">
    <result unit="mg/dL">94</result>
  </test>
  <test loinc="2823-3" name="Potassium">
    <result unit="mmol/L">5.60</result>
    <comment>Slightly haemolysed sample</comment>
  </test>
</labReport>
