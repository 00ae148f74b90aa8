import { byId, pageData, robotTabs } from "trundle/dom.js";
import { TreeView } from "trundle/tree.js";

const { name, robots } = pageData();
const tree = new TreeView(false);
byId("name").textContent = name;
robotTabs(robots, (index) => tree.show(robots[index].tree))(0);
