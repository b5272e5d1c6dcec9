import { groupsOf, setOf, standardForms } from "./lists.ts";

/** Each group is a given name, then its short forms and other spellings. A short form may stand in several. */
const NICKNAMES = groupsOf(`
  abigail abby abbie gail, abraham abe bram, adelaide addie adele, agnes aggie, alan allan allen al, albert al bert bertie,
  alejandro alex ale, alexander alex alec al sandy xander sasha aleksandr, alexandra alex lexi sandra sandy sasha,
  alfred al alf alfie fred, alice ali allie, alison allison ali ally allie, amanda mandy, amelia millie amy mia,
  anastasia nastya stacy, andrea andi andy, andreas andi, andrew andy drew, angela angie, ann anne annie anna nan nancy,
  anthony antony tony ant, antonia toni, antonio toni tonio tony, archibald archie, arnold arnie, arthur art artie,
  barbara barb barbie babs, bartholomew bart, beatrice bea trixie, benjamin ben benny benji, bernard bernie barney,
  bethany beth, bradley brad, brian bryan, bridget bridie biddy, calvin cal, cameron cam,
  caroline carolyn carol carrie caro, cassandra cass cassie, cecilia celia cissy, charles charlie charley chuck chas chaz,
  catherine katherine kathryn katharine cathy kathy kate katie kat kit kitty cate kay, charlotte lottie charlie lotte,
  christian chris, christina christine kristina chris chrissy tina christy, christopher chris kit topher,
  claire clare, clifford cliff, concepcion concha conchita, constance connie, cynthia cindy, daniel dan danny dani,
  danielle dani, david dave davey davy, deborah debra deb debbie debby, dennis denis denny, desmond des,
  diana diane di, dmitri dmitry dima, dolores lola, dominic dom, donald don donnie, dorothy dot dottie dolly dora,
  douglas doug, edmund ed eddie ned, eduardo lalo edu, edward ed eddie eddy ted teddy ned, edwin ed eddie,
  ekaterina katya, eleanor ellie ella nell nora, elijah eli, emily em emmy millie, enrique quique kike, eric erik rick,
  elizabeth elisabeth liz lizzie lizzy beth betty betsy bess bessie eliza libby lisa elsie, ernest ernie, eugene gene,
  evelyn evie eve, ferdinand ferdie, fernando nando, florence flo florrie, frances fran frannie fanny,
  francesca fran, francis frank fran, francisco paco pancho fran, franklin frank, frederick frederic fred freddie freddy,
  friedrich fritz, gabriel gabe, gabrielle gabriela gabby gabi, geoffrey jeffrey jeffery geoff jeff, george georgie,
  georgina georgia gina georgie, gerald gerry jerry, gerard gerry, gertrude gertie trudy, gilbert gil bert,
  gillian gill jill, giovanni gianni, giuseppe beppe peppe pino, gordon gordie, gregory greg, guadalupe lupe,
  guillermo memo, gustavo gus, gwendolyn gwen, harold hal harry, harriet hattie, heinrich heinz heiner,
  helen nell nellie, henry harry hank hal, herbert herb bert, howard howie, ignacio nacho, irina ira, isaac ike,
  isabel isabella isabelle isobel bella izzy, ivan vanya, jacob jake, jacqueline jackie jacqui, james jim jimmy jamie jimmie,
  janet jan, janice jan, jennifer jen jenny jenn jennie, jeremy jerry jez, jerome jerry, jessica jess jessie, jesus chuy,
  joanna joanne jo, johannes johann hans hannes jan, john jack johnny jon johnnie, jonathan jon jonny, jose pepe,
  joseph joe joey, josef sepp, josephine jo josie, joshua josh, judith judy jude, julia julie jules, katharina kathi katja,
  kathleen kathy kate katie, kenneth ken kenny, kevin kev, kimberly kimberley kim, lawrence laurence larry laurie,
  leonard len lenny leo, leonardo leo, leslie lesley les, lillian lily lil, louis lewis lou louie, louise louisa lou,
  lucinda lucy cindy, madeline madeleine maddie maddy, manuel manolo manny manu, marcus mark marc,
  margaret maggie meg peggy peg marge margie madge greta daisy, martha marty mattie, martin marty, mary molly polly mae mamie,
  matilda tilly tilda, matthew mathew matt matty, maximilian max, maxwell max, megan meghan meg, melanie mel,
  melissa mel missy, michael mike mikey mick mickey micky, michelle shelly, mikhail misha, mildred millie, mitchell mitch,
  mohammed muhammad mohamed mohammad muhammed mohd mo, natalie nat, natalia natasha, nathaniel nathan nate nat,
  nicholas nicolas nick nicky nico, nicola nicole nikki nicky, nikolaus klaus, norman norm, oliver ollie olly,
  olivia liv livvy, pamela pam, patricia pat patty patti patsy trish tricia, patrick pat paddy, penelope penny,
  peter pete, philip phillip phil pip, philippa pippa, priscilla cilla, rachel rachael rach, rafael rafa,
  randall randolph randy, raymond ray, rebecca becky becca, reginald reg reggie, richard rick ricky rich richie dick,
  robert rob robbie bob bobby bert robin, roberta bobbie, roberto beto, roderick rod, rodney rod, ronald ron ronnie,
  rosemary rose rosie, rudolf rudolph rudi rudy, russell russ, salvatore sal toto, samantha sam sammy, samuel sam sammy,
  sandra sandy, sarah sara sally sadie, sean shaun shawn, sebastian seb basti, sergei sergey, sidney sid,
  sophia sofia sophie, stanley stan, stephanie stefanie steph steffi, stephen steven steve stevie, stuart stewart stu,
  susan susanna suzanne sue susie suzy, tamara tammy, terence terrence terry, theodore theo ted teddy,
  theresa teresa terry tess tessa, thomas tom tommy thom, timothy tim timmy, tobias toby, ursula uschi, valerie val,
  vernon vern, veronica ronnie, victor vic, victoria vicky vicki tori, vincent vince vinny, virginia ginny ginger,
  vladimir vlad volodya, walter walt wally, wesley wes, wilhelm willi, william will bill billy willy willie liam wm,
  winifred winnie, wolfgang wolf, zachary zach zack zac`);

/** The full names that a given name may stand for, itself among them if it is one. */
export const FULL_NAMES = new Map<string, string[]>();
for (const group of NICKNAMES) {
  for (const name of group) FULL_NAMES.set(name, [...(FULL_NAMES.get(name) ?? []), group[0]]);
}

/** Short forms that are also everyday words or acronyms, and so are no sign of a person. */
const ORDINARY =
  setOf(`al ale ally ant art bill cal cam chuck dolly dom dot drew ed edu em gene ginger hal ira jan kit mo
  max memo mick nan nat pat peg penny pip ray reg rich rod rose sandy tori val will wm wolf norm herb cliff barb des les di`);

/** Frequent given names of many languages. A column of people has many of them; one of firms has few. */
export const GIVEN_NAMES = setOf(`${[...FULL_NAMES.keys()].filter((name) => !ORDINARY.has(name)).join(" ")}
  aaron abdul abdullah ada adam adrian adriana agnieszka ahmad ahmed aidan aiko aisha akira alain alberto aleksandra
  alessandra alessandro alexis alicia alma amber amina amir amit ana anders andre andrei andres andrzej angel angelo anil
  anita anja anton antoine arjun ashley astrid audrey ava ayse barry bernd beverly bianca birgit bjorn bonnie boris brandon
  brenda brett brigitte bruce bruno caleb camila camille carl carla carlo carlos carmen cesar cheryl chiara chloe clara
  claude claudia claudio colin connor craig cristina daniela dario darren dawn dean deepak denise derek diego dieter dirk
  donna doris duncan dylan edgar edith eileen elaine elena elias elke ellen emil emilia emilio emma erica erika erin esther
  ethan eva evan ewa fabio fatima federico felipe felix fiona francesco franco francois francoise franz freya gary gavin
  gemma giorgio giulia giulio glenn gloria grace graham guillaume gunter hannah hanna hassan heather hector heidi helena
  helga helmut henri henrik hiroshi holly hugh hugo hussein ian ibrahim igor ines inge ingrid irene iris jacques jaime jana
  jane jason javier jean jens joan joao joel jonas jordan jorge joyce juan juana julian julien julio jurgen justin karen karin
  karl katarzyna keith kelly kenji khalid kofi krzysztof kurt kyle lars laura lauren laurent lea leah leila lena leon linda
  logan lorenzo luca lucas lucia luigi luis luisa lukas luke lynn magdalena malcolm manfred manuela marcel marco marcos
  marek margarita maria marian mariana marie marilyn marina mario marion marta martina mateo matteo matthias maureen maurice
  maya mehmet mei michel michele miguel miriam monica monika monique murat mustafa nadia naomi nathalie neil nigel nikolai
  nina noah olga omar oscar otto owen pablo paola paolo pascal paul paula paulo pavel pedro petra philippe pierre pieter
  piotr pooja priya rahul raj rajesh ralph ramon raul ravi renata rene ricardo rita rodrigo roger roland rosa ross roy ruben
  ruth ryan sabine sanjay santiago scott sergio sharon sheila shirley silvia simon simona simone sonia stefan stefano stella
  sunil susana sven svetlana sylvia sylvie takashi tanya tatiana thierry tiffany todd tomas tomasz tracy travis trevor tyler
  ulrich uwe valentina vanessa vera vijay viktor vincenzo wayne wei wendy werner willem xavier yasmin yuki yusuf yves yvonne
  zara zoe`);

export const TITLES = setOf(`mr mrs ms miss mx dr prof professor doctor sir dame lady lord rev revd reverend fr hon capt
  captain col sgt lt maj herr frau mme mlle monsieur madame sra srta senor senora dott dottssa ing mevr dhr phd md esq dds
  cpa mba obe mbe cbe qc kc`);

export const SEXES_OF_TITLES = standardForms(
  "mr sir lord herr monsieur senor, mrs ms miss dame lady frau mme mlle madame sra srta senora",
);

/** What tells a son from his father. */
export const GENERATIONS = standardForms("jr junior jnr ii 2nd filho, sr senior snr, iii 3rd, iv 4th");

/** Words within a surname that are often left out. */
export const PARTICLES = setOf("van von der den de del della di da dos das du la le ter ten zu bin ibn of the and");

export const SEXES =
  standardForms(`male m man boy mannlich masculin masculino maschio homme hombre uomo м муж мужской 男,
  female f w woman girl weiblich feminin femenino feminino femmina femme mujer donna vrouw ж жен женский 女`);

/** Whether two names, given by their `FULL_NAMES`, can be forms of one. */
export const isNickname = (a?: string[], b?: string[]): boolean => a?.some((full) => b?.includes(full)) ?? false;
