import { readBriefly } from "../support/exports.mjs";
import { assert, suite } from "../support/vault.mjs";

const test = suite("imported cards, Wi-Fi networks, notes and identities");
const json = JSON.stringify;
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

const bitwarden = (type, details) => json({ items: [{ type, name: "T", folderId: null, ...details }] });
const proton = (type, content, note) =>
  json({ vaults: { v: { items: [{ data: { type, metadata: { name: "T", note }, content } }] } } });
const protonCsv = (type, details) =>
  `type,name,note,password,createTime,modifyTime\n${type},T,${quoted(json(details))},,,`;
const lastPass = (extra) => `url,username,password,extra,name,grouping\nhttp://sn,,,${quoted(extra)},T,`;
const keeper = ($type, custom_fields, more) =>
  json({ records: [{ $type, title: "T", custom_fields, ...more }] });
const exchange = (...credentials) => json({ accounts: [{ items: [{ title: "T", credentials }] }] });
const nordPass = (cells) => {
  const row = { name: "T", password: "", note: "", cardholdername: "", cardnumber: "", ...cells };
  return `${Object.keys(row)}\n${Object.values(row)}`;
};

function onePassword(categoryUuid, values, notesPlain) {
  const fields = Object.entries(values).map(([id, value]) => ({
    id,
    title: "Übersetzt",
    value: value.length ? { string: value } : value,
  }));
  const item = {
    categoryUuid,
    overview: { title: "T" },
    details: { notesPlain, sections: [{ title: "S", fields }] },
  };
  return json({ accounts: [{ vaults: [{ attrs: {}, items: [item] }] }] });
}

function enpass(template_type, values, note) {
  const fields = Object.entries(values).map(([label, value]) => ({
    label,
    value,
    type: label === "Password" ? "password" : "text",
  }));
  return json({ items: [{ title: "T", template_type, fields, note }] });
}

async function allGive(files, expected, keep = () => true) {
  for (const file of files) {
    const [{ title, fields, ...rest }] = await readBriefly(file);
    assert.equal({ ...rest, fields: fields?.filter(keep) }, { fields: undefined, ...expected }, file);
  }
}

test("a card", async () => {
  const [number, name] = ["4242424242424242", "Mira K"];
  const inProton = {
    cardholderName: name,
    cardType: 0,
    number,
    verificationNumber: "123",
    expirationDate: "2027-08",
  };
  const files = [
    bitwarden(3, { card: { cardholderName: name, number, expMonth: "8", expYear: "2027", code: "123" } }),
    onePassword("002", { cardholder: name, ccnum: number, cvv: "123", expiry: { monthYear: 202708 } }),
    proton("creditCard", inProton),
    protonCsv("creditCard", inProton),
    lastPass(
      `NoteType:Credit Card\nLanguage:en\nName on Card:${name}\nNumber:${number}\nSecurity Code:123\nExpiration Date:August,2027\nNotes:`,
    ),
    nordPass({ cardholdername: name, cardnumber: number, cvc: "123", expirydate: "08 / 2027" }),
    `type,account_name,account_holder,cc_number,code,expiration_month,expiration_year\npayment_card,T,${name},${number},123,08,2027`,
    enpass("creditcard.default", { Cardholder: name, Number: number, CVC: "123", "Expiry date": "08/2027" }),
    keeper("bankCard", {
      "$paymentCard::1": { cardNumber: number, cardExpirationDate: "08/2027", cardSecurityCode: "123" },
      "$text:cardholderName:1": name,
    }),
    exchange({
      type: "credit-card",
      number,
      fullName: name,
      verificationNumber: "123",
      expiryDate: "2027-08",
    }),
  ];
  const fields = [`*Card number=${number}`, "Expiry=08/2027", "*Security code=123", `Name on card=${name}`];
  await allGive(files, { kind: "card", fields });
});

test("a Wi-Fi network", async () => {
  const [ssid, password] = ["Home5GHz1", "Heron-41"];
  const files = [
    onePassword("109", { network_name: ssid, wireless_security: "WPA2", wireless_password: password }),
    proton("wifi", { ssid, password, security: 2 }),
    protonCsv("wifi", { ssid, password, security: 2 }),
    lastPass(`NoteType:Wi-Fi Password\nSSID:${ssid}\nPassword:${password}\nAuthentication:WPA2\nNotes:`),
    enpass("computer.wifi", { "Network name": ssid, Security: "WPA2", Password: password }),
    keeper("wifiCredentials", { "$text:SSID:1": ssid, "$wifiEncryption::1": "WPA2" }, { password }),
    exchange({ type: "wifi", ssid, networkSecurityType: "WPA2", passphrase: password }),
  ];
  await allGive(files, { kind: "wifi", password, fields: [`Network name=${ssid}`, "Security=WPA2"] });
  const [router] = await readBriefly(onePassword("109", { password: "admin", wireless_password: password }));
  assert.is(router.password, password);
});

test("a note", async () => {
  const files = [
    bitwarden(2, { notes: "n", secureNote: { type: 0 } }),
    "type,name,notes,fields,login_uri,login_password\nnote,T,n,,,",
    onePassword("003", {}, "n"),
    proton("note", {}, "n"),
    lastPass("n"),
    nordPass({ note: "n" }),
    "title,note\nT,n",
    enpass("note.default", {}, "n"),
    keeper("encryptedNotes", {}, { notes: "n" }),
    exchange({ type: "note", content: "n" }),
  ];
  await allGive(files, { kind: "note", notes: "n" });
});

test("an identity has its whole name and address, and a document its number and expiry", async () => {
  const people = [
    bitwarden(4, { identity: { firstName: "Mira", lastName: "K", address1: "1 Quay", city: "Oslo" } }),
    onePassword("004", { firstname: "Mira", lastname: "K" }).replace(
      "]}]}}",
      ',{"title":"address","value":{"address":{"street":"1 Quay","city":"Oslo"}}}]}]}}',
    ),
    proton("identity", { fullName: "Mira K", streetAddress: "1 Quay", city: "Oslo" }),
    lastPass("NoteType:Address\nFirst Name:Mira\nLast Name:K\nAddress 1:1 Quay\nCity / Town:Oslo\nNotes:"),
    nordPass({ full_name: "Mira K", address1: "1 Quay", city: "Oslo" }),
    "type,title,first_name,last_name,login,place_of_birth,address,city\naddress,T,Mira,K,,,1 Quay,Oslo",
    exchange(
      { type: "person-name", given: "Mira", surname: "K" },
      { type: "address", streetAddress: "1 Quay", city: "Oslo" },
    ),
  ];
  const isWhole = (field) => /^\*?(Full name|Address|ID number)=/.test(field);
  await allGive(people, { kind: "identity", fields: ["Full name=Mira K", "Address=1 Quay\nOslo"] }, isWhole);
  const documents = [
    onePassword("106", { fullname: "Mira K", number: "X12", expiry_date: { date: 1959033600 } }),
    "type,number,name,expiration_date,place_of_issue\ncard,X12,Mira K,2032-1-30,",
    lastPass("NoteType:Passport\nName:Mira K\nNumber:X12\nExpiration Date:January,30,2032\nNotes:"),
    exchange({ type: "passport", fullName: "Mira K", passportNumber: "X12", expiryDate: "2032-01-30" }),
  ];
  const fields = ["Full name=Mira K", "*ID number=X12"];
  await allGive(documents, { kind: "identity", expires: "2032-01-30", fields }, isWhole);
});

test.run();
