/** Turns the `patient` of a link request into a FHIR Patient. A name is "Given Middle Family" or "Family, Given Middle". */
export const defaultLinkMap = `map "urn:smelter:StructureMap:link-patient" = "LinkPatient"

uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target

group LinkPatient(source record, target patient : Patient) {
  record.full_name as full -> patient.name as name then Name(full, name) "name";
  // The day as the customer wrote it: a change of time zone could make it another day.
  record.dob as dob -> patient.birthDate = (dob.substring(0, 10)) "birthDate";
  record.contact as contact then {
    contact.address as text -> patient.address as address, address.text = text "address";
    contact.phone as phone -> patient.telecom as telecom, telecom.system = 'phone', telecom.value = (phone.toString()) "phone";
    contact.email as email -> patient.telecom as telecom, telecom.system = 'email', telecom.value = email "email";
  } "contact";
}

group Name(source full, target name) {
  full -> name.text = (full.trim()) "text";
  full where full.contains(',') ->
    name.family = (full.split(',').first().trim()),
    name.given = (full.split(',').tail().join(' ').split(' ').where($this != '')) "familyFirst";
  full where full.contains(',').not() ->
    name.family = (full.trim().split(' ').last()),
    name.given = (full.trim().replaceMatches('[^ ]+$', '').split(' ').where($this != '')) "givenFirst";
}
`;
