CREATE TABLE store_format (version integer not null);
INSERT INTO "store_format" VALUES(2);
CREATE TABLE last_change (sequence integer not null);
INSERT INTO "last_change" VALUES(6);
CREATE TABLE resources (
      sequence integer primary key,
      ended integer,
      release text not null,
      kind text not null,
      id text not null,
      version_id integer not null,
      method text not null,
      created integer not null,
      last_updated text not null,
      url text,
      version text,
      logical integer not null
    );
INSERT INTO "resources" VALUES(1,2,'4.0','StructureMap','stored',1,'POST',1,'2026-12-21T15:47:13.119Z','http://example.org/StructureMap/stored',NULL,0);
INSERT INTO "resources" VALUES(2,NULL,'4.0','StructureMap','stored',2,'POST',0,'2026-12-21T15:47:13.244Z','http://example.org/StructureMap/stored',NULL,0);
INSERT INTO "resources" VALUES(3,4,'4.0','ConceptMap','deleted',1,'POST',1,'2026-12-21T15:47:13.283Z','http://example.org/deleted',NULL,0);
INSERT INTO "resources" VALUES(4,NULL,'4.0','ConceptMap','deleted',2,'DELETE',0,'2026-12-21T15:47:13.328Z',NULL,NULL,0);
INSERT INTO "resources" VALUES(5,NULL,'5.0','ConceptMap','codes',1,'POST',1,'2026-12-21T15:47:13.410Z','http://example.org/codes','1.0',0);
CREATE UNIQUE INDEX resources_by_id on resources (release, kind, id, version_id);
CREATE INDEX resources_by_url on resources (release, kind, url, ended);
CREATE TABLE resource_contents (sequence integer primary key, json text not null, fml blob);
INSERT INTO "resource_contents" VALUES(1,'{"resourceType":"StructureMap","id":"stored","meta":{"versionId":"1","lastUpdated":"2026-12-21T15:47:13.119Z"},"text":{"status":"generated","div":"<div xmlns=\"http://www.w3.org/1999/xhtml\"><pre>map \"http://example.org/StructureMap/stored\" = \"Gender\"\nuses \"http://hl7.org/fhir/StructureDefinition/Patient\" as source\nuses \"http://hl7.org/fhir/StructureDefinition/Patient\" as target\ngroup Main(source src : Patient, target tgt : Patient) { src -&gt; tgt.gender = ''male'' \"gender\"; }\n</pre></div>"},"url":"http://example.org/StructureMap/stored","name":"Gender","status":"draft","structure":[{"url":"http://hl7.org/fhir/StructureDefinition/Patient","mode":"source"},{"url":"http://hl7.org/fhir/StructureDefinition/Patient","mode":"target"}],"group":[{"name":"Main","typeMode":"none","input":[{"name":"src","type":"Patient","mode":"source"},{"name":"tgt","type":"Patient","mode":"target"}],"rule":[{"name":"gender","source":[{"context":"src"}],"target":[{"context":"tgt","contextType":"variable","element":"gender","transform":"copy","parameter":[{"valueString":"male"}]}]}]}]}',X'6D61702022687474703A2F2F6578616D706C652E6F72672F5374727563747572654D61702F73746F72656422203D202247656E646572220A757365732022687474703A2F2F686C372E6F72672F666869722F537472756374757265446566696E6974696F6E2F50617469656E742220617320736F757263650A757365732022687474703A2F2F686C372E6F72672F666869722F537472756374757265446566696E6974696F6E2F50617469656E7422206173207461726765740A67726F7570204D61696E28736F7572636520737263203A2050617469656E742C2074617267657420746774203A2050617469656E7429207B20737263202D3E207467742E67656E646572203D20276D616C6527202267656E646572223B207D0A');
INSERT INTO "resource_contents" VALUES(2,'{"resourceType":"StructureMap","id":"stored","meta":{"versionId":"2","lastUpdated":"2026-12-21T15:47:13.244Z"},"text":{"status":"generated","div":"<div xmlns=\"http://www.w3.org/1999/xhtml\"><pre>map \"http://example.org/StructureMap/stored\" = \"Gender\"\nuses \"http://hl7.org/fhir/StructureDefinition/Patient\" as source\nuses \"http://hl7.org/fhir/StructureDefinition/Patient\" as target\ngroup Main(source src : Patient, target tgt : Patient) { src -&gt; tgt.gender = ''female'' \"gender\"; }\n</pre></div>"},"url":"http://example.org/StructureMap/stored","name":"Gender","status":"draft","structure":[{"url":"http://hl7.org/fhir/StructureDefinition/Patient","mode":"source"},{"url":"http://hl7.org/fhir/StructureDefinition/Patient","mode":"target"}],"group":[{"name":"Main","typeMode":"none","input":[{"name":"src","type":"Patient","mode":"source"},{"name":"tgt","type":"Patient","mode":"target"}],"rule":[{"name":"gender","source":[{"context":"src"}],"target":[{"context":"tgt","contextType":"variable","element":"gender","transform":"copy","parameter":[{"valueString":"female"}]}]}]}]}',X'6D61702022687474703A2F2F6578616D706C652E6F72672F5374727563747572654D61702F73746F72656422203D202247656E646572220A757365732022687474703A2F2F686C372E6F72672F666869722F537472756374757265446566696E6974696F6E2F50617469656E742220617320736F757263650A757365732022687474703A2F2F686C372E6F72672F666869722F537472756374757265446566696E6974696F6E2F50617469656E7422206173207461726765740A67726F7570204D61696E28736F7572636520737263203A2050617469656E742C2074617267657420746774203A2050617469656E7429207B20737263202D3E207467742E67656E646572203D202766656D616C6527202267656E646572223B207D0A');
INSERT INTO "resource_contents" VALUES(3,'{"resourceType":"ConceptMap","id":"deleted","meta":{"versionId":"1","lastUpdated":"2026-12-21T15:47:13.283Z"},"url":"http://example.org/deleted","status":"draft"}',NULL);
INSERT INTO "resource_contents" VALUES(5,'{"resourceType":"ConceptMap","id":"codes","meta":{"versionId":"1","lastUpdated":"2026-12-21T15:47:13.410Z"},"extension":[{"url":"http://example.org/weight","valueDecimal":1.50}],"url":"http://example.org/codes","version":"1.0","title":"États","status":"draft","date":"2024-03","group":[{"source":"urn:from","element":[{"code":"a"}]}]}',NULL);
CREATE TABLE search_values (
      sequence integer not null,
      name text not null,
      head text not null,
      text text,
      detail text,
      system text,
      context text,
      low double precision,
      high double precision
    );
INSERT INTO "search_values" VALUES(1,'_id','stored','stored',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(1,'_lastUpdated','',NULL,NULL,NULL,NULL,1797868033119.0,1797868033119.0);
INSERT INTO "search_values" VALUES(1,'url','http://example.org/StructureMap/stored','http://example.org/StructureMap/stored',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(1,'name','gender','gender','Gender',NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(1,'status','draft','draft',NULL,'http://hl7.org/fhir/publication-status',NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(1,'source','http://hl7.org/fhir/StructureDefinition/Patient','http://hl7.org/fhir/StructureDefinition/Patient',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(1,'target','http://hl7.org/fhir/StructureDefinition/Patient','http://hl7.org/fhir/StructureDefinition/Patient',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(2,'_id','stored','stored',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(2,'_lastUpdated','',NULL,NULL,NULL,NULL,1797868033244.0,1797868033244.0);
INSERT INTO "search_values" VALUES(2,'url','http://example.org/StructureMap/stored','http://example.org/StructureMap/stored',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(2,'name','gender','gender','Gender',NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(2,'status','draft','draft',NULL,'http://hl7.org/fhir/publication-status',NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(2,'source','http://hl7.org/fhir/StructureDefinition/Patient','http://hl7.org/fhir/StructureDefinition/Patient',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(2,'target','http://hl7.org/fhir/StructureDefinition/Patient','http://hl7.org/fhir/StructureDefinition/Patient',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(3,'_id','deleted','deleted',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(3,'_lastUpdated','',NULL,NULL,NULL,NULL,1797868033283.0,1797868033283.0);
INSERT INTO "search_values" VALUES(3,'url','http://example.org/deleted','http://example.org/deleted',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(3,'status','draft','draft',NULL,'http://hl7.org/fhir/publication-status',NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(5,'_id','codes','codes',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(5,'_lastUpdated','',NULL,NULL,NULL,NULL,1797868033410.0,1797868033410.0);
INSERT INTO "search_values" VALUES(5,'url','http://example.org/codes','http://example.org/codes','1.0',NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(5,'version','1.0','1.0',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(5,'title','etats','etats','États',NULL,NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(5,'status','draft','draft',NULL,'http://hl7.org/fhir/publication-status',NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(5,'date','',NULL,NULL,NULL,NULL,1709251200000.0,1711929599999.0);
INSERT INTO "search_values" VALUES(5,'source-code','a','a',NULL,'urn:from',NULL,NULL,NULL);
INSERT INTO "search_values" VALUES(5,'source-group-system','urn:from','urn:from',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX search_values_by_text on search_values (name, head, sequence);
CREATE INDEX search_values_by_range on search_values (name, low, high) where low is not null;
CREATE INDEX search_values_by_resource on search_values (sequence, name);
CREATE TABLE package_files (sha256 text primary key, tarball blob not null);
INSERT INTO "package_files" VALUES('83ff2dfbb7ae11eda5653d9bd09574b474e673d4ba8b83914ee96527e36deda9',X'1F8B0800014A296B02FFED953D8FDB300C86FD530ACD696CA7BE14C85CA0538002ED5664D0D98CA3D696049A0A1204F9EFA5625DE3DC701DEE63B8F2F1A0E81545D2B2C8785DFFD62DE47E1CE7BF0667B317A6609655751999C76351DC95D7DF512FCBE562917D28B237200CA491C367FF272765750F6AA5E0A07BDFC1BCD77E5033B5071C8CB3BC50CE8B79A1CE99F01E49759F7F270C350584B5F61F93D8BC5037F847FD9765F5E951FD57D5E24EEAFF6DEA1F6170016BF871F4B10F4C2F02F781801D8B3B22BFCAF3871EE1B0BDB9300FFF1E0D6F48EDE42BD80690E77CBC1406561AD45BBA0869A35AFD3CDDFADF759F2FBEB73B83D7005F606BAC21EE46F9374D066CF4D2BB2686195357E7D9B33DF12D6881D47933532DBAE02FD9A597596B63D992F884D6A3B575165831D6079A5A0E5827439E3C956DB2A7969EB09FE484A18369A0F6EFF98E3EE352ED2CC181521A71577270BB38C64CF3F4D5F71A8DBEEFE23B41077DCC62128350DB61EBB067B176FEC892D7C889102F47E77BDD05E06336B66513473BD6CF9BF44893150441100441100441100441100441100441100441108457E60FF079250F00280000');
CREATE TABLE packages (
      sequence integer primary key,
      ended integer,
      release text not null,
      name text not null,
      version text not null,
      sha256 text not null,
      installed text not null
    );
INSERT INTO "packages" VALUES(6,NULL,'4.0','example.maps','1.0.0','83ff2dfbb7ae11eda5653d9bd09574b474e673d4ba8b83914ee96527e36deda9','2026-12-21T15:47:13.595Z');
CREATE TABLE jobs (
      id text primary key,
      kind text not null,
      client text not null,
      state text not null,
      turn integer not null,
      attempts integer not null,
      created_at integer not null,
      due_at integer,
      ended_at integer,
      subject text,
      webhook text,
      definitions text,
      progress text,
      checkpoint text,
      outcome text,
      reason text
    );
CREATE INDEX jobs_due on jobs (kind, due_at) where due_at is not null;
CREATE INDEX jobs_by_state on jobs (state, created_at);
CREATE INDEX jobs_by_client on jobs (client, created_at);
CREATE INDEX jobs_ended on jobs (ended_at) where ended_at is not null;
CREATE INDEX jobs_by_definitions on jobs (definitions);
CREATE UNIQUE INDEX jobs_linking on jobs (client, subject) where kind = 'link' and ended_at is null;
CREATE TABLE job_data (
      job text not null references jobs on delete cascade,
      part text not null,
      bytes blob not null,
      primary key (job, part)
    );
CREATE TABLE job_definitions (hash text primary key, used_at integer not null, json text not null);
CREATE TABLE idempotency_keys (
      client text not null,
      key text not null,
      fingerprint text not null,
      job text not null,
      created_at integer not null,
      primary key (client, key)
    );
CREATE INDEX idempotency_keys_by_age on idempotency_keys (created_at);
CREATE TABLE patient_links (
      client text not null,
      patient text not null,
      version integer not null,
      server text not null,
      internal text not null,
      status text not null,
      job text,
      changed_at integer not null,
      primary key (client, patient, version)
    );
