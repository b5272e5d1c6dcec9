import { setOf, standardForms } from "./lists.ts";

/** Legal forms as single words, with their points dropped. */
export const LEGAL_FORMS =
  setOf(`inc incorporated corp corporation co company cos ltd limited llc llp lllp lp plc pllc pc
  pty pte pvt gmbh mbh ggmbh ag kg kgaa ohg gbr ug ev eg se aktiengesellschaft sa sas sasu sarl eurl snc sci scs cie
  srl srls spa sapa sl slu sau cv ltda limitada lda eireli bv nv vof bvba sprl vzw asbl ab oy oyj as asa aps hf ehf
  spzoo sro kft zrt nyrt bt doo dd ou uab sia ood eood sti sdn bhd tbk pt kk jsc ojsc cjsc pjsc ooo oao zao pao fze fzco wll
  ооо оао зао пао ао ип тов пат оод еоод αε επε ικε οε 주식회사 유한회사 בעמ ذمم`);

/** Legal forms of several words. Each ideograph is a word. */
export const LEGAL_PHRASES = new RegExp(
  `(?:^| )(?:${`limited liability (?:company|partnership),public limited company,(?:private|proprietary) limited,
    limited partnership,gesellschaft mit beschrankter haftung,societe anonyme,societe a responsabilite limitee,
    societe par actions simplifiee,sociedade? (?:anonima|limitada),societa per azioni,societa a responsabilita limitata,
    (?:besloten|naamloze) vennootschap,sp z o ?o,s ?a de c ?v,(?:anonim|limited) sirketi,kabushiki kaisha,joint stock company,
    общество с ограниченной ответственностью,(?:(?:открытое|закрытое|публичное) )?акционерное общество,
    株 式 会 社,有 限 会 社,合 同 会 社,(?:股 份 )?有 限 (?:责 任 )?公 司`
    .split(/,\s*/)
    .join("|")})(?= |$)`,
  "g",
);

/** Words that acronyms skip, and that names lose or gain freely. */
export const SMALL_WORDS = setOf(`the of and for at in on to a an de du des la le les et el los las del y di della e der
  die das und fur van voor en het`);

export const SHORT_FORMS =
  standardForms(`international intl int, national natl nat, association assn assoc, associates assocs,
  brothers bros, manufacturing mfg, services service svc svcs serv, management mgmt mgt, group grp, holdings holding hldgs,
  technologies technology tech, systems system sys, department dept, university univ, institute inst, centre center ctr cntr,
  engineering eng engg, industries industry ind inds, laboratories laboratory labs lab, enterprises enterprise ent,
  solutions solution, saint st, mount mt, hospital hosp, school sch, elementary elem, government govt, development dev,
  construction constr, financial fin, insurance ins, communications communication comms, organisation organization org,
  products product prod, distribution dist distrib, consulting consultants consultancy, equipment equip, medical med,
  pharmaceuticals pharmaceutical pharma, properties property, investments investment, partners partner, society soc`);

/** Words that say that something is an organisation, and hardly which. */
export const GENERIC_WORDS = setOf(`group holdings international global worldwide national services solutions systems
  enterprises industries partners associates brothers sons trading ventures management technologies products
  organisation gruppe groupe grupo gruppo groep`);

/** Words for a kind of body. */
export const BODIES = setOf(`academy administration agency alliance association authority bank board bureau centre
  chamber church clinic club college commission committee cooperative council department directorate federation
  foundation fund hospital institute institution league library ministry museum network office school secretariat society
  trust union university verein verband stiftung universitat universite universidad universita fondation fundacion banco`);

/** Words for a line of business, which many unrelated firms share. */
export const TRADES = setOf(`accounting advertising advisors advisory aerospace agriculture airlines analytics apparel
  architects auto automotive aviation bakery bar beverages biotech books brewery brewing builders building business cafe
  capital care cargo catering ceramics chemicals cleaning coffee commerce commercial communications construction consulting
  contractors dairy data dental design development digital distribution education electric electrical electronics energy
  engineering entertainment environmental equipment estate events export farm farms fashion finance financial fitness
  food foods freight fuel furniture garage gas general grill gym hardware health healthcare heating home homes hotel hotels
  import imports industrial insurance interiors investments laboratories landscaping law leasing legal logistics machinery
  maintenance manufacturing marine market marketing materials media medical metals mining motors networks oil optics
  packaging paper pharmaceuticals pharmacy plastics plumbing power press print printing properties publishing realty
  recruitment rentals research resources restaurant retail robotics roofing sales salon security shipping shop software
  staffing steel store stores studio studios supplies supply telecom textiles timber tools tours training transport travel
  trucking utilities water wholesale works bau handel logistik technik transports transportes servicios servizi`);
