// node upload.js URL < {"jellyfish": [...], "platform": [...]}: prints what is read back.
const { promisify } = require("util");

const base = process.argv[2];
if (new URL(base).hostname !== "127.0.0.1") throw new Error("loopback only");
// Each host that is left out defaults to Tidepool's production servers.
const client = require("tidepool-platform-client")({
  host: base,
  uploadApi: base,
  dataHost: base,
  metricsSource: "tidecheck",
  metricsVersion: "0",
});
const call = (name, ...rest) => promisify(client[name]).call(client, ...rest);

async function main() {
  const { jellyfish, platform } = JSON.parse(require("fs").readFileSync(0, "utf8"));
  const { userid } = await call("login", { username: "ann", password: "any" }, { noRefresh: true });
  const duplicates = await call("uploadDeviceDataForUser", userid, jellyfish);
  const deviceId = platform[0].deviceId;
  const info = { deviceId, deviceManufacturers: ["Medtronic"], deviceModel: "751" };
  const { data } = await call("createDatasetForUser", userid, info);
  await call("addDataToDataset", data.uploadId, platform);
  await call("finalizeDataset", data.uploadId);
  const stored = await call("getDeviceDataForUser", userid, { type: "basal,deviceEvent" });
  const sets = await call("getUploadRecordsForDevice", userid, deviceId, 1);
  console.log(JSON.stringify({ duplicates, stored, sets }));
}

main().catch((error) => {
  console.error(error.message || error.code || "failed"); // the whole error holds the token
  process.exit(1);
});
