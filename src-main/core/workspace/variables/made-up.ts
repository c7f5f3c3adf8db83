// Made-up values under the names of Postman's dynamic variables. The library loads at the first use.
import type { Faker } from "@faker-js/faker";
import { BUILT_IN, type Maker, type Occasion } from "./built-in.ts";

type Recipe = (faker: Faker, occasion: Occasion) => string | number | boolean;

const DAY_MS = 86_400_000;

/** With a seed, a date must not move with the clock, and must still lie on its side of today. */
const countFrom = ({ isSeeded, now }: Occasion, fixed: string | number): { refDate: Date } => ({
  refDate: isSeeded ? new Date(fixed) : now,
});
const phone = (f: Faker): string => f.helpers.fromRegExp("[2-9][0-9]{2}-[2-9][0-9]{2}-[0-9]{4}");
const IMAGES =
  "Abstract Animals Business Cats City Fashion Food Nature Nightlife People Sports Transport";

/** By the name after `$random`. */
const RECIPES: Record<string, Recipe> = {
  AlphaNumeric: (f) => f.string.alphanumeric({ casing: "lower" }),
  Boolean: (f) => f.datatype.boolean(),
  Color: (f) => f.color.human(),
  HexColor: (f) => f.color.rgb(),
  Abbreviation: (f) => f.hacker.abbreviation(),
  Semver: (f) => f.system.semver(),
  Locale: (f) => f.location.language().alpha2,

  FirstName: (f) => f.person.firstName(),
  LastName: (f) => f.person.lastName(),
  FullName: (f) => `${f.person.firstName()} ${f.person.lastName()}`,
  NamePrefix: (f) => f.person.prefix(),
  NameSuffix: (f) => f.person.suffix(),
  JobArea: (f) => f.person.jobArea(),
  JobDescriptor: (f) => f.person.jobDescriptor(),
  JobTitle: (f) => f.person.jobTitle(),
  JobType: (f) => f.person.jobType(),
  PhoneNumber: phone,
  PhoneNumberExt: (f) => `${f.number.int({ min: 10, max: 99 })}-${phone(f)}`,

  City: (f) => f.location.city(),
  StreetName: (f) => f.location.street(),
  StreetAddress: (f) => f.location.streetAddress(),
  Country: (f) => f.location.country(),
  CountryCode: (f) => f.location.countryCode(),
  Latitude: (f) => f.location.latitude(),
  Longitude: (f) => f.location.longitude(),

  Email: (f) => f.internet.email(),
  ExampleEmail: (f) => f.internet.exampleEmail(),
  UserName: (f) => f.internet.username(),
  Password: (f) => f.string.alphanumeric(15),
  Url: (f) => f.internet.url({ appendSlash: false }),
  Protocol: (f) => f.internet.protocol(),
  DomainName: (f) => f.internet.domainName(),
  DomainSuffix: (f) => f.internet.domainSuffix(),
  DomainWord: (f) => f.internet.domainWord(),
  IP: (f) => f.internet.ipv4(),
  IPV6: (f) => f.internet.ipv6(),
  MACAddress: (f) => f.internet.mac(),
  UserAgent: (f) => f.internet.userAgent(),

  AvatarImage: (f) => f.image.avatar(),
  ImageUrl: (f) => f.image.url(),
  ImageDataUri: (f) => f.image.dataUri(),
  ...Object.fromEntries(
    IMAGES.split(" ").map((kind): [string, Recipe] => [
      `${kind}Image`,
      (f) => f.image.urlLoremFlickr({ category: kind.toLowerCase(), width: 640, height: 480 }),
    ]),
  ),

  BankAccount: (f) => f.finance.accountNumber(8),
  BankAccountName: (f) => f.finance.accountName(),
  BankAccountBic: (f) => f.finance.bic(),
  BankAccountIban: (f) => f.finance.iban(),
  CreditCardMask: (f) => f.string.numeric(4),
  TransactionType: (f) => f.finance.transactionType(),
  CurrencyCode: (f) => f.finance.currencyCode(),
  CurrencyName: (f) => f.finance.currencyName(),
  CurrencySymbol: (f) => f.finance.currencySymbol(),
  Bitcoin: (f) => f.finance.bitcoinAddress(),
  Price: (f) => f.finance.amount(),
  Product: (f) => f.commerce.product(),
  ProductAdjective: (f) => f.commerce.productAdjective(),
  ProductMaterial: (f) => f.commerce.productMaterial(),
  ProductName: (f) => f.commerce.productName(),
  Department: (f) => f.commerce.department(),

  CompanyName: (f) => f.company.name(),
  CompanySuffix: (f) => f.helpers.arrayElement(["Inc", "LLC", "Ltd", "Group"]),
  Bs: (f) => f.company.buzzPhrase(),
  BsAdjective: (f) => f.company.buzzAdjective(),
  BsBuzz: (f) => f.company.buzzVerb(),
  BsNoun: (f) => f.company.buzzNoun(),
  CatchPhrase: (f) => f.company.catchPhrase(),
  CatchPhraseAdjective: (f) => f.company.catchPhraseAdjective(),
  CatchPhraseDescriptor: (f) => f.company.catchPhraseDescriptor(),
  CatchPhraseNoun: (f) => f.company.catchPhraseNoun(),

  DatabaseColumn: (f) => f.database.column(),
  DatabaseType: (f) => f.database.type(),
  DatabaseCollation: (f) => f.database.collation(),
  DatabaseEngine: (f) => f.database.engine(),
  FileName: (f) => f.system.fileName(),
  FileType: (f) => f.system.fileType(),
  FileExt: (f) => f.system.fileExt(),
  CommonFileName: (f) => f.system.commonFileName(),
  CommonFileType: (f) => f.system.commonFileType(),
  CommonFileExt: (f) => f.system.commonFileExt(),
  FilePath: (f) => f.system.filePath(),
  DirectoryPath: (f) => f.system.directoryPath(),
  MimeType: (f) => f.system.mimeType(),

  // As RFC 3339, which is what a Timestamp takes.
  DatePast: (f, at) => f.date.past(countFrom(at, "2025-01-01")).toISOString(),
  DateFuture: (f, at) => f.date.future(countFrom(at, "2037-01-01")).toISOString(),
  DateRecent: (f, at) =>
    f.date.recent(countFrom(at, at.now.getTime() - (at.now.getTime() % DAY_MS))).toISOString(),
  Weekday: (f) => f.date.weekday(),
  Month: (f) => f.date.month(),

  Noun: (f) => f.hacker.noun(),
  Verb: (f) => f.hacker.verb(),
  Ingverb: (f) => f.hacker.ingverb(),
  Adjective: (f) => f.hacker.adjective(),
  Phrase: (f) => f.hacker.phrase(),
  Word: (f) => f.word.sample(),
  Words: (f) => f.word.words({ count: { min: 2, max: 5 } }),
  LoremWord: (f) => f.lorem.word(),
  LoremWords: (f) => f.lorem.words(),
  LoremSentence: (f) => f.lorem.sentence(),
  LoremSentences: (f) => f.lorem.sentences(),
  LoremParagraph: (f) => f.lorem.paragraph(),
  LoremParagraphs: (f) => f.lorem.paragraphs(),
  LoremText: (f) => f.lorem.text(),
  LoremSlug: (f) => f.lorem.slug(),
  LoremLines: (f) => f.lorem.lines(),
};

function makerOf(recipe: Recipe): Maker {
  return async (occasion) => {
    const { faker } = await import("@faker-js/faker/locale/en");
    faker.seed([occasion.random(), occasion.random()].map((part) => Math.floor(part * 2 ** 32)));
    return String(recipe(faker, occasion));
  };
}

/** How each built-in variable gets its value, by its name. */
export const MAKERS: ReadonlyMap<string, Maker> = new Map([
  ...[...BUILT_IN].map(([name, { make }]) => [name, make] as const),
  ...Object.entries(RECIPES).map(([name, recipe]) => [`$random${name}`, makerOf(recipe)] as const),
]);
