// Finds Wirecall's made-up value for a name of Faker or Bogus, such as `name.first_name`.
import { MAKERS } from "../variables/made-up.ts";

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");

const BY_PLAIN_NAME = new Map([...MAKERS.keys()].map((name) => [plain(name), name]));

/** Those whose names do not end in ours. */
const OTHERWISE: Record<string, string> = {
  randomguid: "$uuid",
  randombool: "$randomBoolean",
  namefindname: "$randomFullName",
  internetmac: "$randomMACAddress",
  internetavatar: "$randomAvatarImage",
  internetcolor: "$randomHexColor",
  financeaccount: "$randomBankAccount",
  financeaccountname: "$randomBankAccountName",
  financeamount: "$randomPrice",
  financebic: "$randomBankAccountBic",
  financeiban: "$randomBankAccountIban",
  financebitcoinaddress: "$randomBitcoin",
  datesoon: "$randomDateFuture",
};

export function madeUpName(path: string): string | undefined {
  const whole = plain(path);
  if (Object.hasOwn(OTHERWISE, whole)) return OTHERWISE[whole];
  const last = plain(path.split(".").at(-1) ?? "");
  return (
    BY_PLAIN_NAME.get(`random${whole}`) ?? (last ? BY_PLAIN_NAME.get(`random${last}`) : undefined)
  );
}
