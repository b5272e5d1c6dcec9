/** A kind of product. The first of its names is the usual one. */
export interface Kind {
  names: string[];
  sizes: string[];
  /** Ways to write the unit after a size. */
  units: string[];
  price: number;
  features: string[];
}

function kind(names: string, sizes: string, units: string, price: number, features: string): Kind {
  return {
    names: names.split("|"),
    sizes: sizes.split(" "),
    units: units.split("|"),
    price,
    features: features.split("|"),
  };
}

export const KINDS = [
  kind("Phone|Smartphone", "64 128 256 512", "GB| GB", 380, "dual SIM|OLED screen|fast charging|triple camera"),
  kind("Laptop|Notebook", "13 14 15.6 17", " inch|in|-inch", 690, "backlit keys|all-day battery|metal case|webcam"),
  kind("Kettle|Electric Kettle", "1 1.2 1.5 1.7", "L| l| litre", 32, "rapid boil|scale filter|keeps warm|cordless"),
  kind("Backpack|Rucksack", "18 24 32 45", "L| l| litre", 48, "rain cover|padded straps|side pockets|hip belt"),
  kind("Monitor|Display", "22 24 27 32", " inch|in|-inch", 170, "matte panel|tilting stand|two inputs|thin bezel"),
  kind("Speaker|Wireless Speaker", "10 20 40 60", "W| W| watt", 55, "splashproof|deep bass|carry strap|pairs up"),
  kind("Flash Drive|USB Stick", "32 64 128 256", "GB| GB", 12, "sliding cap|key ring|fast writes|metal shell"),
  kind("Frying Pan|Skillet", "20 24 28 30", "cm| cm", 27, "non-stick|oven safe|for all hobs|cool handle"),
  kind("Drill|Cordless Drill", "12 18 20 24", "V| V| volt", 85, "two speeds|work light|carry case|brushless"),
  kind("Blender|Jug Blender", "500 750 900 1200", "W| W| watt", 60, "crushes ice|glass jug|pulse mode|steel blades"),
  kind("Power Bank|Portable Charger", "5000 10000 20000", "mAh| mAh", 24, "two ports|slim|charge gauge|with cable"),
  kind("Television|TV", "32 43 55 65", " inch|in|-inch", 340, "wall mountable|voice remote|game mode|catch-up apps"),
  kind("Tent|Camping Tent", "2 3 4 6", " person|-person|P", 120, "taped seams|porch|quick pitch|mesh door"),
  kind("Desk Fan|Table Fan", "9 12 16", " inch|in|-inch", 22, "three speeds|quiet motor|oscillating|timer"),
  kind("Suitcase|Trolley Case", "55 67 78", "cm| cm", 75, "four wheels|hard shell|code lock|expandable"),
  kind("Water Bottle|Flask", "350 500 750", "ml| ml", 14, "leakproof|insulated|wide mouth|steel body"),
];
