export { FdlabError } from "./support/errors";
